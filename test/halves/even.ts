import { importHalf } from "./import-half.js";

await importHalf(0);
