# For conda users: conda env create, conda activate gapfield, then snakemake.
name: gapfield
channels: [conda-forge, bioconda, nodefaults]
dependencies:
  - python>=3.11
  - charset-normalizer>=3.3
  - ipykernel>=6.29
  - jinja2>=3.1
  - jsonschema>=4.20
  - matplotlib-base>=3.9
  - netcdf4>=1.7
  - numba>=0.60
  - numpy>=2.0
  - pandas>=3.0
  - papermill>=2.6
  - pillow>=10.0
  - pooch>=1.8
  - pyarrow>=16.0
  - python-calamine>=0.3
  - pyyaml>=6.0
  - rasterio>=1.4
  - requests>=2.32
  - rich>=13.0
  - scikit-image>=0.24
  - scikit-learn>=1.5
  - scipy>=1.14
  - snakemake-executor-plugin-slurm>=1.0
  - snakemake>=9.0
  - threadpoolctl>=3.5
  - typer>=0.15
  - xarray>=2025.1
  - xlsxwriter>=3.2
  - pip
  - pip:
      - basemap-data>=2.0
      - pydineof>=0.1.1
      - python-sensors>=0.4.3
      - rdata>=0.11
      - --editable .
