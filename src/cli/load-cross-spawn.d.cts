export function loadCrossSpawn(): typeof import("cross-spawn");
