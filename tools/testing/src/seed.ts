import fc from "fast-check";

// Property tests repeat exactly. SOUK_SEED tries other inputs.
fc.configureGlobal({ seed: Number(process.env.SOUK_SEED ?? 1) });
