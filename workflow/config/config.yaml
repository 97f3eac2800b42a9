# Change any setting with `--config seed=1 'eofi={...}'` or `--configfile`.
# Each study's own settings are in the file of its name.

data: auto  # real, synthetic, or auto: real if every data set can be had
scale: default  # paper adds the experiments that are slow at the paper's size
seed: 0
studies: [eofi, placement, st2smr, aws_repair, pca_raster, benchmark]  # what the reports cover
