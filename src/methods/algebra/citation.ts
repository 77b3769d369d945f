export const FUNG =
  'Fung, "Machine Learning and Data Mining via Mathematical Programming-Based Support Vector Machines", 2003';
