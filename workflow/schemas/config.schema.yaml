$schema: https://json-schema.org/draft/2020-12/schema
title: sfl settings
# A description finishes the sentence "It must be ..." in error messages.
# Method names are checked against the library's table of methods.

$defs:
  - &count { type: integer, minimum: 1, maximum: 1000000, description: "a whole number from 1 to 1000000" }
  - &flag { type: boolean, description: true or false }
  - &text { type: string, minLength: 1, description: some text }
  - &hash { type: string, pattern: "^[0-9a-fA-F]{64}$", description: a SHA-256 hash of 64 hex digits }
  - &positive_or_auto
    type: [number, string]
    exclusiveMinimum: 0
    pattern: ^auto$
    description: a positive number, or auto
  - &section { type: object, additionalProperties: false, description: "a block of key: value lines" }
  - &list { type: array, uniqueItems: true, description: "a list such as [a, b], with no repeats" }
  - &filled_list { <<: *list, minItems: 1, description: "a list such as [a, b], not empty and with no repeats" }
  - &ratio { type: number, exclusiveMinimum: 0, maximum: 1, description: "a fraction above 0 and up to 1, such as 0.15" }
  - &ratios { <<: *filled_list, items: *ratio }
  - &methods { <<: *filled_list, items: { type: string, format: method } }
  - &smoothing
    <<: *section
    properties:
      n_basis:
        type: [integer, string]
        minimum: 4
        maximum: 200
        pattern: ^auto$
        description: a whole number from 4 to 200, or auto
      zeta: *positive_or_auto
  - &per_dataset
    missing: { enum: [auto, drop, keep] }
    max_missing: { type: number, minimum: 0, maximum: 1, description: a fraction from 0 to 1 }
    log: *flag
    center: *flag
    smoothing: *smoothing
    methods: *methods
    criteria: { <<: *filled_list, items: { enum: [gic, gbic] } }
    flda:
      <<: *section
      properties:
        lam: *positive_or_auto
        gbic_d: { enum: [nullity, rank] }
        em_tolerance: { type: number, exclusiveMinimum: 0, description: a positive number }
    experiments: { <<: *list, items: { enum: [masked, real_unlabeled] } }
    split:
      <<: *section
      properties: { n_train: *count, n_test: *count, repeats: *count }
    masked:
      <<: *section
      properties:
        label_ratios: *ratios
        extra_label_ratios: { <<: *list, items: *ratio }
    real_unlabeled:
      <<: *section
      properties:
        label_ratios: *ratios
        extra_label_ratios: { <<: *list, items: *ratio }
        n_unlabeled: *count
    folds: { type: integer, minimum: 2, maximum: 100, description: a whole number from 2 to 100 }

<<: *section
properties:
  <<: *per_dataset
  datasets:
    type: array
    minItems: 1
    description: "a list of at least one dataset, such as [spellman_cdc15]"
    items:
      type: [string, object]
      description: "a built-in dataset's name, or a block with name and expression"
      additionalProperties: false
      required: [name]
      properties:
        <<: *per_dataset
        name:
          type: string
          pattern: ^\w[\w.-]{0,99}$
          description: "a folder name made of letters, digits, _ . and -"
        expression: *text
        sha256: *hash
        labels: *text
        samples: *text
        course: { type: [string, array], minLength: 1, items: *text, description: "a name, a pattern or a list of columns" }
        times:
          type: [array, object]
          items: *text
          additionalProperties: *text
          description: "a list with a time for each column, or column: time lines"
        sheet: *text
        gene_column: *text
        label_column: *text
        time_column: *text
        value_column: *text
        layer: *text
        orientation: { enum: [genes_by_samples, samples_by_genes] }
        decimal: { enum: [".", ","] }
        encoding: *text
  seed: { type: integer, minimum: 0, description: a whole number from 0 }
  simulation:
    <<: *section
    properties:
      cases: { <<: *filled_list, items: { enum: [case1, case2] } }
      n_train: { type: integer, minimum: 4, maximum: 5000, description: a whole number from 4 to 5000 }
      n_test: { type: integer, minimum: 2, maximum: 5000, description: a whole number from 2 to 5000 }
      repeats: *count
      label_ratios: *ratios
      methods: *methods
      smoothing: *smoothing
  repeats_per_job: *count
  downloads:
    <<: *section
    properties:
      combined.txt: &download
        <<: *section
        properties:
          sha256: *hash
          urls: { <<: *filled_list, items: *text }
      CellCycle98.txt: *download
