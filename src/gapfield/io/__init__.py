"""Users' files to labelled arrays, and back."""
