export { distanceOfGrade, gradeCached, packCached, widenCachedRows } from "./evict";
export { offerGroups, offerOffender, offerRows } from "./offer";
export { assessCached, listUnsettled, sweepCached } from "./optimise";
export { followStreamSums, streamPenalty } from "./vector";
