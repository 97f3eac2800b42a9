# snakemake --profile profiles/slurm
# Add your site's slurm_account and slurm_partition under default-resources if it needs them.
executor: slurm
jobs: 50
latency-wait: 60
default-resources:
  mem_mb: 2000
  runtime: 10
