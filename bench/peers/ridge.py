"""Fits scikit-learn's RidgeClassifier to raw f64 rows and i32 labels, and prints the time and accuracy of the fit."""
import json
import sys
from time import perf_counter

import numpy
from sklearn.linear_model import RidgeClassifier

values_path, labels_path = sys.argv[1:]
y = numpy.fromfile(labels_path, dtype=numpy.int32)
x = numpy.fromfile(values_path).reshape(len(y), -1)

start = perf_counter()
machine = RidgeClassifier(alpha=0.5).fit(x, y)
print(json.dumps({"fit": perf_counter() - start, "accuracy": machine.score(x, y)}))
