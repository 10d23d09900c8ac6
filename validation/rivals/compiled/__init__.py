"""The kernels of NIW-PSO and EA-MOA. Both are rebuilt from an outline, and are not their authors' code."""
