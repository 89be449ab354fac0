packages:
  - apps/*
  - packages/*

onlyBuiltDependencies:
  - esbuild

# Their scripts would download or compile programs that nmer does without.
ignoredBuiltDependencies:
  - "@prisma/engines"
  - prisma
  - msgpackr-extract
  - webgpu

# gpu.js runs in its WebGPU mode alone, on the root's optional `webgpu`.
overrides:
  gpu.js>gl: "-"
  gpu.js>webgpu: "-"
