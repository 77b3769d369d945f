"""Solves lp-svc's linear program with SciPy's HiGHS, as one would write it down. Prints seconds and objective."""
import json
import sys
import time

import numpy as np
from scipy import sparse
from scipy.optimize import linprog
from sklearn.datasets import load_svmlight_file

x, labels = load_svmlight_file(sys.argv[1])
start = time.perf_counter()
y = np.where(labels == labels.max(), 1.0, -1.0)
rows, features = x.shape
signed = sparse.diags(y) @ x
margins = sparse.hstack([signed, -signed, sparse.eye(rows), y[:, None]])
costs = np.append(np.ones(2 * features + rows), 0)
result = linprog(costs, -margins, -np.ones(rows), bounds=[(0, None)] * (len(costs) - 1) + [(None, None)])
print(json.dumps({"seconds": time.perf_counter() - start, "objective": result.fun}))
