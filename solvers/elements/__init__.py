"""The finite elements, each computed for many cells at once.

Other packages reach a shell element only through `base.Element`, and get it from `batches.element_batches`.
"""
