"""The Python interface: labelled arrays outside, the methods' plain arrays inside.

There is a module or a package for each verb. `inputs` and `records` serve them all.
"""
