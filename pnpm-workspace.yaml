packages:
  - packages/*
  - examples
  - tools/testing

# Each of these works without its install script, so installing needs no compiler.
ignoredBuiltDependencies:
  - cpu-features
  - esbuild
  - ssh2
