"""Every method and outside peer, on common tasks."""
