import type { Model } from "../load";
import { readLiblinearFile } from "./liblinear/read";
import { modelOfLiblinear } from "./liblinear/to-model";
import { readLibsvmFile } from "./libsvm/read";
import { modelOfLibsvm } from "./libsvm/to-model";

export const READERS = {
  libsvm: async (bytes: Uint8Array): Promise<Model> => modelOfLibsvm(await readLibsvmFile(bytes)),
  liblinear: async (bytes: Uint8Array): Promise<Model> => modelOfLiblinear(await readLiblinearFile(bytes)),
};
