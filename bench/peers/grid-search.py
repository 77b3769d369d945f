"""Runs scikit-learn's GridSearchCV with two jobs on given folds, and prints its time, with the refit, and its scores."""
import json
import sys
from time import perf_counter

from sklearn.datasets import load_svmlight_file
from sklearn.model_selection import GridSearchCV, PredefinedSplit
from sklearn.svm import SVC

train_path, settings_path = sys.argv[1:]
with open(settings_path) as file:
    settings = json.load(file)
x, y = load_svmlight_file(train_path)
x = x.toarray()
# Tied votes go to the larger summed score, as widemargin's do.
machine = SVC(cache_size=1000, break_ties=True)
search = GridSearchCV(machine, settings["space"], cv=PredefinedSplit(settings["folds"]), n_jobs=2)

start = perf_counter()
search.fit(x, y)
print(json.dumps({"seconds": perf_counter() - start, "scores": list(search.cv_results_["mean_test_score"])}))
