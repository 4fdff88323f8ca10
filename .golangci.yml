version: "2"
linters:
  default: standard
  enable: [depguard, errorlint, forbidigo, misspell, nolintlint, revive, unconvert]
  settings:
    depguard:
      rules:
        schemes:
          files: ["**/schemes/**"]
          deny:
            - {pkg: github.com/dtnemu/dtnemu/actors, desc: a scheme sees only its Node}
            - {pkg: github.com/dtnemu/dtnemu/clock, desc: a scheme sees only its Node}
            - {pkg: github.com/dtnemu/dtnemu/emulator, desc: a scheme sees only its Node}
            - {pkg: github.com/dtnemu/dtnemu/scenarios, desc: a scheme sees only its Node}
            - {pkg: github.com/dtnemu/dtnemu/traces, desc: a scheme may not know the future}
        layers:
          files: ["**/actors/**", "**/clock/**", "**/scenarios/**", "**/traces/**", "!**/emulator/**"]
          deny:
            - {pkg: github.com/dtnemu/dtnemu/emulator, desc: imports run one way}
        traces:
          files: ["**/traces/**"]
          deny:
            - {pkg: github.com/dtnemu/dtnemu/scenarios, desc: imports run one way}
            - {pkg: github.com/dtnemu/dtnemu/actors, desc: imports run one way}
            - {pkg: github.com/dtnemu/dtnemu/clock, desc: imports run one way}
        clock:
          files: ["**/clock/**"]
          deny:
            - {pkg: github.com/dtnemu/dtnemu/scenarios, desc: imports run one way}
            - {pkg: github.com/dtnemu/dtnemu/actors, desc: imports run one way}
        actors:
          files: ["**/actors/**"]
          deny:
            - {pkg: github.com/dtnemu/dtnemu/scenarios, desc: imports run one way}
        scenarios:
          files: ["**/scenarios/**"]
          deny:
            - {pkg: github.com/dtnemu/dtnemu/actors, desc: imports run one way}
            - {pkg: github.com/dtnemu/dtnemu/clock, desc: imports run one way}
        run:
          files: ["**/emulator/internal/run/**", "!$test"]
          deny:
            - {pkg: github.com/dtnemu/dtnemu/emulator/internal/study, desc: one run knows nothing of what is done with it}
            - {pkg: github.com/dtnemu/dtnemu/emulator/internal/debug, desc: one run knows nothing of what is done with it}
            - {pkg: github.com/dtnemu/dtnemu/emulator/internal/present, desc: one run knows nothing of what is done with it}
        study:
          files: ["**/emulator/internal/study/**", "!$test"]
          deny:
            - {pkg: github.com/dtnemu/dtnemu/emulator/internal/debug, desc: a study only makes and stores runs}
            - {pkg: github.com/dtnemu/dtnemu/emulator/internal/present, desc: a study only makes and stores runs}
        internal:
          files: ["**/emulator/internal/**", "!$test"]
          deny:
            - {pkg: github.com/dtnemu/dtnemu/emulator/cli, desc: imports run one way}
            - {pkg: github.com/dtnemu/dtnemu/emulator/emutest, desc: imports run one way}
        portable:
          files: ["!$test"]
          deny:
            - {pkg: gonum.org/v1/gonum, desc: its last bits differ between processors; use schemes/portable}
        testkit:
          files: ["!$test", "!**/emulator/internal/testkit/**", "!**/emulator/internal/debug/mutants/**"]
          deny:
            - {pkg: github.com/dtnemu/dtnemu/emulator/internal/testkit, desc: only tests use it}
            - {pkg: github.com/dtnemu/dtnemu/schemes/proptest, desc: only tests use it}
    forbidigo:
      forbid:
        - {pattern: '^time\.(Now|Since|Until|Sleep|After|Tick)$', msg: a run has only virtual time}
        - {pattern: '^rand\.(Int|Uint|Float|Perm|Shuffle|Norm|Exp|N$)', msg: draw from a seeded stream}
        - {pattern: '^math\.(Exp|Log(1p|2|10)?$|Pow$|Cbrt|Hypot|A?(?i:sin|cos|tan)|Erf|L?(?i:gamma)|[JY][01n]$)', msg: 'its last bit differs between processors; use schemes/portable'}
        - {pattern: '\.(ExpFloat64|NormFloat64|NewZipf)$', msg: 'its last bit differs between processors; use schemes/portable'}
        - {pattern: '^rapid\.(Check|MakeCheck)$', msg: 'use proptest.Check, which fixes the seed'}
    misspell:
      locale: UK
      mode: restricted
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    presets: [std-error-handling]
    rules:
      # Code around the runs may read the wall clock.
      - {path: ^emulator/(cli|internal/(study/(experiment|slurm)|present/report))/, linters: [forbidigo], text: virtual time}
      - {path: ^emulator/(outcome|internal/present/replay/browser)_test\.go$, linters: [forbidigo], text: virtual time}
      - {path: _test\.go$, linters: [forbidigo], text: between processors}
formatters:
  enable: [gofmt]
