# Every setting, at its default. Leave one out to keep the default.
# `sfl classify --help` describes the keys that a dataset shares with the command.

# Built in: spellman_cdc15, spellman_alpha, spellman_cdc28, spellman_elu, spellman_all, demo (synthetic).
datasets:
  - spellman_cdc15
  # - name: mine                # results go to results/mine
  #   title: My experiment      # for the report
  #   expression: my_table.csv  # genes x samples, times in the headers; or a folder, an h5ad, or [several]
  #   samples: my_samples.csv   # sample, time, course; if the headers hold no times
  #   course_column: [genotype, medium] # the sheet's conditions; likewise block_column, covariates
  #   labels: my_labels.csv     # gene, label; or a GMT file; or [one list, for each class]
  #                             # without any labels, the dataset is scanned: what changes?
  #   sets: go.gmt.gz           # a collection of gene sets to scan

seed: 1998 # decides all randomness

# From here to `top`, a dataset's own entry can override any setting.
normalize: auto # or say what the values are: counts, linear, ratios, logs; none leaves them alone
log: false # take log2(value + 1), whatever the values are
center: false # subtract each gene's mean in each course
level: auto # or say what a gene's mean value is: its abundance, or its response (as in ratios)
zeros: auto # or say whether a zero is missing or measured
missing: auto # drop or keep genes with gaps; auto drops for the paper's study and keeps for yours
max_missing: 0.5 # the largest share of gaps in a kept gene's best course

smoothing:
  n_basis: auto # the paper's m; auto chooses by summed GIC
  zeta: auto # auto chooses for each gene by GIC

# Also available: svm, knn, fsvm, llgc, illgc.
methods: [sflda, flda, adaptive_sflda, adaptive_flda, logistic]
criteria: [gic, gbic] # how sflda and flda choose lambda
flda:
  lam: auto
  gbic_d: nullity # or rank, as printed
  em_tolerance: 1.0e-5

experiments: [masked, real_unlabeled] # [] only predicts
split: # both sizes shrink in proportion if there are fewer labeled genes
  n_train: 300
  n_test: 332
  repeats: 10
masked: # the other training genes, labels hidden, are the unlabeled set
  label_ratios: [0.15, 0.20, 0.30, 0.40, 0.50]
  extra_label_ratios: [0.05, 0.10] # compared too, but left out of the paper's figures
real_unlabeled: # genes that never had a label are the unlabeled set
  label_ratios: [0.20, 0.25, 0.30, 0.40, 0.50, 0.60]
  extra_label_ratios: [0.05, 0.10]
  n_unlabeled: 500

recall: auto # or a share such as 0.8: each class's list is to hold that many of its members
folds: 5 # cross-validation behind the labeled genes' predictions

fdr: 0.05 # a scan counts a gene or a set whose q-value is at most this
min_size: 10 # a scan tests the sets with this many measured genes or more
max_size: 500 # and no more than this
top: 50 # the number of candidates for each set that a scan finds

simulation: # snakemake --cores 8 simulation
  cases: [case1, case2]
  n_train: 300
  n_test: 300
  repeats: 50
  label_ratios: [0.05, 0.10, 0.20, 0.30, 0.40, 0.50, 0.60]
  methods: [sflda, flda, svm, knn, fsvm, llgc, illgc, adaptive_sflda, adaptive_flda]
  smoothing: { n_basis: 10, zeta: auto }

repeats_per_job: 10 # lower it to use more cores; scores do not change

downloads: # the Spellman files; addresses are tried in order
  combined.txt:
    sha256: 0ec546bcb1dcbba99b0bdb3fe08bf20bfbfd325af3050aba3756f9e2ee225c9f
    urls:
      - https://web.archive.org/web/20210615234137id_/http://genome-www.stanford.edu/cellcycle/data/rawdata/combined.txt
      - http://genome-www.stanford.edu/cellcycle/data/rawdata/combined.txt
  yeastCC.rda: # the same values as combined.txt, which is rebuilt from it if need be
    sha256: 6f2de915e3307b77ce41fefba786e1fd911b525dcad0d415dfc24e01fa141dcb
    urls:
      - https://raw.githubusercontent.com/bioc/yeastCC/ce926aed47334bea8a4fdee3d54d5bda10f66421/data/yeastCC.rda
  CellCycle98.txt:
    sha256: 402b03b47d309b8b2782e80288ed17f6beb04a43f517997a3ef3eaeaae6f057d
    urls:
      - https://raw.githubusercontent.com/bioc/yeastCC/ce926aed47334bea8a4fdee3d54d5bda10f66421/vignettes/CellCycle98.txt
