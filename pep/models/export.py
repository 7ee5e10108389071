"""A sampled model as a problem of cvxpy."""

from dataclasses import replace
from typing import Any

import numpy as np

from lyapunov.certificates.forms import Scalar
from pep.models.face import Face, entries


def cvxpy_problem(face: Face) -> Any:
    """Its variables are `gram`, over the atoms in `face.live`, `values` and `metric`."""
    import cvxpy

    face = replace(face, lengths=dict.fromkeys(face.live, 1.0))
    forms = (entry for block in face.blocks for entry in entries(block.constraint))
    names = {name: i for i, name in enumerate(dict.fromkeys(n for f in forms for n in f.values))}
    size = max(len(face.live), 1)
    gram = cvxpy.Variable((size, size), PSD=True, name="gram")
    values, metric = (
        cvxpy.Variable(max(len(names), 1), name="values"),
        cvxpy.Variable(name="metric"),
    )

    def expression(form: Scalar) -> Any:
        matrix, linear = np.zeros((size, size)), np.zeros(values.size)
        for coefficient, left, right in form.products:
            matrix += float(coefficient) * np.outer(*face.dense([left, right]))
        for name, coefficient in form.values.items():
            linear[names[name]] = float(coefficient)
        return cvxpy.sum(cvxpy.multiply(matrix, gram)) + linear @ values + float(form.constant)

    constraints = []
    for block in face.blocks:
        rows = [[*map(expression, row)] for row in block.constraint.rows]
        if block.size > 1:
            places = range(block.size)
            constraints.append(
                cvxpy.bmat([[rows[max(i, j)][min(i, j)] for j in places] for i in places]) >> 0
            )
        elif block.constraint.is_equation:
            constraints.append(rows[0][0] == 0)
        else:
            constraints.append(rows[0][0] >= (metric if isinstance(block.name, int) else 0))
    return cvxpy.Problem(cvxpy.Maximize(metric), constraints)
