"""The Python interface: labelled arrays outside, the methods' plain arrays inside."""
