import { sentencesIn } from "../sentences.js";

export const text = sentencesIn("grid-words");
