"""ST-2SMR (Cheng and Lu 2017), on the paper's own Beijing record."""
