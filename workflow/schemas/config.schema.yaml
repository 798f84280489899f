$schema: https://json-schema.org/draft/2020-12/schema
title: sfl settings
# A description finishes the sentence "It must be ..." in error messages.
# Method names come from the library's table of methods. The options that the command and
# sfl.classify share (labels, normalize, seed and so on) come from sfl/_options.py.

$defs:
  - &count { type: integer, minimum: 1, maximum: 1000000, description: "a whole number from 1 to 1000000" }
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
        name: &name
          type: string
          pattern: ^\w[\w.-]{0,99}$
          description: "a folder name made of letters, digits, _ . and -"
        expression:
          type: [string, array]
          minLength: 1
          minItems: 1
          description: a table, or a list of tables
          items:
            type: [string, object]
            minLength: 1
            description: a table, or a block with expression and that table's options
            additionalProperties: false
            required: [expression]
            properties:
              name: { <<: *name, description: "a name made of letters, digits, _ . and -" }
              expression: *text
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
      yeastCC.rda: *download
      CellCycle98.txt: *download
