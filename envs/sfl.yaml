# For `snakemake --software-deployment-method conda`: the versions of requirements.txt.
# The jobs take Snakemake and the sfl library from the environment that started them.
channels:
  - conda-forge
  - bioconda # for obonet
  - nodefaults
dependencies:
  - python =3.11
  - anndata =0.12.19
  - filelock =4.6.1
  - h5py =3.16.0
  - jinja2 =3.1.6
  - joblib =1.6.0
  - jsonschema =4.26.0
  - matplotlib-base =3.11.2
  - networkx =3.6.1
  - numpy =2.4.6
  - obonet =1.1.1
  - openpyxl =3.1.5
  - pandas =2.3.3
  - platformdirs =4.15.1
  - python-calamine =0.10.0
  - pyyaml =6.0.5
  - rdata =1.1.0
  - requests =2.34.2
  - scikit-learn =1.9.1
  - scipy =1.17.1
  - threadpoolctl =3.8.0
  - tqdm =4.70.2
  - urllib3 =2.8.1
