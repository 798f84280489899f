# For `snakemake --software-deployment-method conda`. The Snakefile adds the sfl library itself.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python >=3.11
  - anndata >=0.11
  - h5py >=3.10
  - jinja2 >=3.1
  - jsonschema >=4.18
  - matplotlib-base >=3.9
  - numpy >=2.0
  - openpyxl >=3.1
  - pandas >=2.2
  - platformdirs >=4
  - pyyaml >=6
  - requests >=2.31
  - scikit-learn >=1.6
  - scipy >=1.13
  - threadpoolctl >=3.5
  - tqdm >=4.66
