"""`[[section_check]]`: a stiffened cross-section under section forces.

Both methods start from `layout`, which finds the panels and folds of a section.

The method of the effective section reduces the section in `flat_elements`, `stiffened_panels` and `shear_lag`, which
`effective` puts together. `verifier` lists its checks, and `effective_check` makes them along a girder.

The method of limit stresses is in the files whose names begin with `limit_`.
"""
