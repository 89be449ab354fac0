packages:
  - apps/*
  - packages/*

onlyBuiltDependencies:
  - esbuild

# Its prebuilt addon is optional, and its script would compile one where there is none.
ignoredBuiltDependencies:
  - msgpackr-extract
