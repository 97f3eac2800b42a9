"""The steps that ST-2SMR and its baselines share."""
