"""The edition of each Eurocode, and the document that each of its values was compared with.

No standard's own text was opened. A record names a document only if its values were compared with that document.
All those documents are secondary sources, and docs/reference/documents.md has their full titles. A record that names
no document is recalled. The table in docs/theory/limits.md is written from this file and from details.toml.
"""

from ....core import CodeSource
from ..sources import given_by_study

EN_1990 = "EN 1990:2002+A1:2005"
EN_1991_2 = "EN 1991-2:2003"
EN_1993_1_1 = "EN 1993-1-1:2005"
EN_1993_1_5 = "EN 1993-1-5:2006"
EN_1993_1_8 = "EN 1993-1-8:2005"
EN_1993_1_9 = "EN 1993-1-9:2005"
EN_1993_1_11 = "EN 1993-1-11:2006"
EN_1993_2 = "EN 1993-2:2006"
EN_1994_2 = "EN 1994-2:2005"
# These are no Eurocodes, but checks by the Eurocodes rest on them.
IIW = "IIW-1823-07"
DNV = "DNV-RP-C203 (edition not known)"
MESSINA = "Messina design basis (2011)"

_TRANSCRIPTION = "Kryova's transcription"
_EUROCODEDESIGN = "the eurocodedesign library"

# Fatigue strength

DIRECT_CURVE = CodeSource(EN_1993_1_9, "S-N curve for direct stress", f"{_TRANSCRIPTION}, section 7")
SHEAR_CURVE = CodeSource(EN_1993_1_9, "S-N curve for shear stress", f"{_TRANSCRIPTION}, section 7")
STAY_CURVE = CodeSource(EN_1993_1_11, "S-N curve for stays", "Duval (2017), section 2.2")
STUD_CURVE = CodeSource(EN_1994_2, "S-N curve for headed studs")
SIZE_EFFECT = CodeSource(EN_1993_1_9, "Formula of the size effect ks", f"{_TRANSCRIPTION}, Table 8.3")
ECCENTRICITY = CodeSource(EN_1993_1_9, "Factor for an eccentric thickness step", f"{_TRANSCRIPTION}, Table 8.3")
GRINDING = CodeSource(IIW, "Gain of 1.3 from grinding a weld toe")
COMPRESSION_RELIEF = CodeSource(EN_1993_1_9, "60 % of compression counts with no weld", f"{_TRANSCRIPTION}, 7.2.1")
FATIGUE_FACTOR = CodeSource(EN_1993_1_9, "Recommended values of γMf", f"{_TRANSCRIPTION}, Table 3.1")
RANGE_LIMIT = CodeSource(EN_1993_1_9, "Limit of 1.5 fy on a stress range", f"{_TRANSCRIPTION}, section 8")
DIRECT_WITH_SHEAR = CodeSource(EN_1993_1_9, "Direct stress combined with shear", f"{_TRANSCRIPTION}, section 8")
STUD_WITH_FLANGE = CodeSource(EN_1994_2, "Interaction of a stud with its flange")
MINERS_SUM = CodeSource(EN_1993_1_9, "Miner's damage sum", "Duval (2017), section 2.4")
IIW_HOT_SPOT = CodeSource(IIW, "Extrapolation to the hot-spot stress")
DNV_HOT_SPOT = CodeSource(DNV, "Hot-spot stress by method B")
JOINT_CLASS = CodeSource(EN_1993_1_9, "Choice of the detail for a scanned joint", origin="assumption")
GIVEN_CATEGORY = given_by_study(EN_1993_1_9, "Detail category")
GIVEN_FATIGUE_FACTOR = given_by_study(EN_1993_1_9, "Partial factor γMf")
GIVEN_RELIEF = given_by_study(EN_1993_1_9, "Share of compression that counts")

# The damage equivalent factor λ

ROAD_LAMBDA = CodeSource(EN_1993_2, "λ1 to λ4 and λmax for road bridges", "Duval (2017), section 2.3")
STUD_LAMBDA = CodeSource(EN_1994_2, "λ for headed studs")
SEPARATE_LAMBDAS = CodeSource(EN_1993_2, "Separate λ for the global and the local stress")
SIMULATED_LAMBDA = CodeSource(EN_1993_2, "λ as simulated traffic over FLM3, and λ4", "Duval (2017), section 2.3")

# Fatigue traffic

FLM1 = CodeSource(EN_1991_2, "FLM1")
FLM2 = CodeSource(EN_1991_2, "FLM2: axle loads and spacings", "PS0076 section 10.10.2.3")
FLM2_ENVELOPE = CodeSource(EN_1991_2, "FLM2: the two extremes may come from different lorries")
FLM3 = CodeSource(EN_1991_2, "FLM3: axle loads and wheel size", "PS0076 section 10.8.2")
FLM3_SPACINGS = CodeSource(EN_1991_2, "FLM3: axle spacings")
FLM3_SECOND_VEHICLE = CodeSource(EN_1991_2, "FLM3: the second vehicle", "Duval (2017), section 2.5.1")
FLM4 = CodeSource(EN_1991_2, "FLM4: axle loads and spacings", "Duval (2017), section 2.5.2")
FLM4_SHARES = CodeSource(EN_1991_2, "FLM4: shares of the lorries", "Duval (2017), section 2.5.2")
WHEEL_SIZES = CodeSource(EN_1991_2, "Sizes of wheel types A, B and C")
WHEEL_TRACK = CodeSource(EN_1991_2, "Distance of 2 m between a lorry's wheel lines")
WANDER = CodeSource(EN_1991_2, "Shares of lateral wander")
JOINT_FACTOR = CodeSource(EN_1991_2, "Factor near an expansion joint", "the XC library, EC1_load_models.py")
TRAINS = CodeSource(EN_1991_2, "Fatigue trains: axle loads and spacings", "the pacril library, eurocode.py")
STANDARD_MIX = CodeSource(EN_1991_2, "Standard mix of trains", "PS0080 Table 2-5")
OTHER_MIXES = CodeSource(EN_1991_2, "Heavy and light mixes of trains")
SLEEPERS = CodeSource(EN_1991_2, "Spread of a wheel load over three sleepers")
TRAIN_DYNAMICS = CodeSource(EN_1991_2, "Dynamic factor of real trains (Annex D)", "PS0080 Table 2-4")
MEETINGS = CodeSource(EN_1993_2, "12 % of the trains meet", "PS0080 section 2.1")
GLOBAL_WITH_LOCAL = CodeSource(EN_1993_2, "Combination of global and local stress", "PS0080 section 2.2.3")
PSI_BY_SPAN = CodeSource(EN_1993_2, "Combination factor ψ as a function of the span")
GIVEN_PSI = given_by_study(EN_1993_2, "Combination factor ψ")
GIVEN_DYNAMICS = given_by_study(EN_1991_2, "Dynamic factors of the trains")
MESSINA_DYNAMICS = CodeSource(MESSINA, "Dynamic factors of the trains", "PS0080 Table 2-4")
MESSINA_TRAFFIC = CodeSource(MESSINA, "Fatigue traffic of the preset", "PS0080 sections 2.1 to 2.3")

# Traffic and combinations at the ultimate limit state

LM1_AND_LM2 = CodeSource(EN_1991_2, "LM1 and LM2: axle loads and pressures", "PS0157 section 6.2.2.1")
ROAD_PLACING = CodeSource(EN_1991_2, "LM1 and LM2: wheels, and rules for placing")
ROAD_BRAKING = CodeSource(EN_1991_2, "Braking force on a road", "PS0157 section 6.2.2.1")
LM71 = CodeSource(EN_1991_2, "LM71: loads and axle spacing", "the PyCBA library")
SW_MODELS = CodeSource(EN_1991_2, "SW/0 and SW/2: loads and lengths", "PS0157 section 6.2.2.2")
UNLOADED_TRAIN = CodeSource(EN_1991_2, "The unloaded train")
RAIL_PLACING = CodeSource(EN_1991_2, "Rules for placing trains on the tracks")
RAIL_HORIZONTAL = CodeSource(EN_1991_2, "Traction, braking and nosing forces", "PS0157 section 6.2.2.2")
TRACK_DYNAMICS = CodeSource(EN_1991_2, "Dynamic factors Φ2 and Φ3, and which applies")
LOAD_FACTORS = CodeSource(EN_1990, "γ and ψ factors for bridges", "the XC library, for the Spanish annex")
LOAD_GROUPS = CodeSource(EN_1990, "Which loads act together in each combination")
MESSINA_COMBINATIONS = CodeSource(MESSINA, "Load combinations", "PS0076 Table 5-4")
GIVEN_COMBINATIONS = given_by_study(EN_1990, "Factors of the load combinations")
DEFLECTION_LIMIT = CodeSource(EN_1990, "Deflection limit of span / 600", "PS0157 section 7.3.3")
GIVEN_DEFLECTION_LIMIT = given_by_study(EN_1990, "Deflection limit")

# Steel, cross-sections and members

RESISTANCE_FACTORS = CodeSource(EN_1993_2, "Default partial factors γM")
MESSINA_FACTORS = CodeSource(MESSINA, "Partial factors γM", "PS0076 section 3")
GIVEN_FACTORS = given_by_study(EN_1993_2, "Partial factors γM")
YIELD_STRENGTHS = CodeSource(EN_1993_1_1, "Yield strengths of S235, S275, S355 and S450", _EUROCODEDESIGN)
OTHER_YIELD_STRENGTHS = CodeSource(EN_1993_1_1, "Yield strengths of other grades, such as S460")
MESSINA_STRENGTHS = CodeSource(MESSINA, "Yield strengths of S355 to S460 up to 100 mm", "PS0076 Table 3-1")
GIVEN_STRENGTHS = given_by_study(EN_1993_1_1, "Yield strength")
VON_MISES = CodeSource(EN_1993_1_1, "Von Mises yield criterion", "PS0157 section 7.2.2")
DIRECT_STRESS = CodeSource(EN_1993_1_1, "Limit on direct stress", "PS0076 section 7.1.6.2")
SHEAR_STRESS = CodeSource(EN_1993_1_1, "Limit on shear stress", "PS0076 section 7.1.6.3")
STRESS_WITH_SHEAR = CodeSource(EN_1993_1_1, "Loss of strength ρ under high shear")
BUCKLING_CURVES = CodeSource(EN_1993_1_1, "Flexural buckling curves χ", _EUROCODEDESIGN)
STRUT_RESISTANCE = CodeSource(EN_1993_1_1, "Buckling resistance of a strut", "PS0157 section 7.2.4")
CHOICE_OF_CURVE = CodeSource(EN_1993_1_1, "Default buckling curve of a strut (Table 6.2)")
BEAM_COLUMN = CodeSource(EN_1993_1_1, "Compression with bending, (6.61) and (6.62)", "PS0076 section 7.1.6.2")
INTERACTION_FACTORS = CodeSource(EN_1993_1_1, "Interaction factors kyy and kzz (Annex B)")
NET_SECTION = CodeSource(EN_1993_1_1, "Rupture of the net section, Nu,Rd", "PS0015 section 5.1.2")
NET_SECTION_YIELD = CodeSource(EN_1993_1_1, "Yield of the net section, Nnet,Rd")

# Plate buckling

INTERNAL_ELEMENTS = CodeSource(EN_1993_1_5, "kσ, ρ and effective widths of internal elements", _EUROCODEDESIGN)
UNIFORM_OUTSTANDS = CodeSource(EN_1993_1_5, "kσ and ρ of uniformly compressed outstands", "PS0015 section 5.1.1.4")
OTHER_OUTSTANDS = CodeSource(EN_1993_1_5, "kσ of outstands under a stress gradient (Table 4.2)")
SHEAR_LAG = CodeSource(EN_1993_1_5, "Shear lag factors β (Table 3.1)")
COLUMN_LIKE = CodeSource(EN_1993_1_5, "Column-like buckling of stiffeners", "PS0015 section 5.1.1.4")
STIFFENER_CURVE = CodeSource(EN_1993_1_5, "Choice of buckling curve b or c for a stiffener")
PLATE_AND_COLUMN = CodeSource(EN_1993_1_5, "Interpolation between plate and column, (4.13)", _EUROCODEDESIGN)
ONE_STIFFENER = CodeSource(EN_1993_1_5, "Critical stress with one stiffener (A.2)", "PS0015 section 5.1.1.4")
TWO_STIFFENERS = CodeSource(EN_1993_1_5, "Critical stress with two stiffeners (A.2)")
ORTHOTROPIC_PLATE = CodeSource(EN_1993_1_5, "Critical stress of an orthotropic plate (A.1)")
EDGE_SUPPORT = CodeSource(EN_1993_1_5, "Least depth of a fold or lip that supports a panel", origin="assumption")
SHEAR_COEFFICIENT = CodeSource(EN_1993_1_5, "Shear buckling coefficient kτ and slenderness", "PS0015 section 5.1.1.9")
STIFFENED_SHEAR = CodeSource(EN_1993_1_5, "Least kτ that longitudinal stiffeners add (A.3)")
SHEAR_REDUCTION = CodeSource(EN_1993_1_5, "Shear buckling factors χw and η", _EUROCODEDESIGN)
FLANGES_IN_SHEAR = CodeSource(EN_1993_1_5, "Contribution of the flanges to shear resistance")
SHEAR_WITH_BENDING = CodeSource(EN_1993_1_5, "Shear with bending, (7.1)", "PS0076 section 7.1.6.3")
STIFFENER_TORSION = CodeSource(EN_1993_1_5, "Torsional buckling of open stiffeners", "PS0076 section 7.1.4.3")
REDUCED_STRESS = CodeSource(EN_1993_1_5, "Reduced stress method, (10.1) to (10.6)", _EUROCODEDESIGN)
GENERAL_REDUCTION = CodeSource(EN_1993_1_5, "Reduction factor ρ of Annex B", "PS0015 section 5.2.1")
TRANSVERSE_STIFFENER = CodeSource(EN_1993_1_5, "Transverse stiffener to second order", "PS0015 section 5.2.1")
STIFFENER_DEFLECTION = CodeSource(EN_1993_1_5, "Deflection limit b / 300 of a transverse stiffener")
ACTING_PLATE = CodeSource(EN_1993_1_5, "Width of plate that acts with a stiffener (Figure 9.1)")
THICKNESS_STEP = CodeSource(MESSINA, "Bending at a step in thickness", "PS0015 section 5.1.2")
COLLAPSE = CodeSource(EN_1993_1_5, "Criteria for a collapse analysis, with 5 % strain (Annex C)")
STIFFENER_BOW = CodeSource(EN_1993_1_5, "Bow imperfection of 1 / 400 of a stiffener", "PS0015 section 5.3.6.1")
GIVEN_IMPERFECTION = given_by_study(EN_1993_1_5, "Size of the imperfection")
BREATHING = CodeSource(EN_1993_2, "Breathing criterion, and limits on b / t", "PS0076 section 7.1.7")
RAIL_BREATHING_CAP = CodeSource(EN_1993_2, "Cap of 250 on b / t for railway bridges")

# Connections

FILLET_WELD = CodeSource(EN_1993_1_8, "Directional method for fillet welds", "PS0015 section 5.2.2")
FILLET_NORMAL_STRESS = CodeSource(EN_1993_1_8, "Limit of 0.9 fu / γM2 on σ⊥")
BOLT_SLIP = CodeSource(EN_1993_1_8, "Slip resistance of a bolt", "PS0015 section 5.1.2")
BOLT_BEARING = CodeSource(EN_1993_1_8, "Bearing resistance of a bolt", "PS0015 section 5.1.2")
OVERSIZE_HOLES = CodeSource(EN_1993_1_8, "Factor of 0.8 on bearing in oversize holes")
COVER_BUCKLING = CodeSource(EN_1993_1_8, "Limit of 9 ε t on the spacing of bolts", "PS0015 section 5.1.2")
# The check of pin plates uses only public names, as a model for plug-ins. So it has a copy of this record.
PIN_PLATE = CodeSource(EN_1993_1_8, "Geometry and bearing of a pin plate", "PS0015 section 5.2.3")

# By the name of a load model in road.toml: its axles, and the wheels that matter on a shell model.
AXLES_BY_MODEL = {"FLM1": (FLM1,), "FLM2": (FLM2,), "FLM3": (FLM3, FLM3_SPACINGS), "FLM4": (FLM4,)}
WHEELS_BY_MODEL = {"FLM2": (WHEEL_SIZES, WHEEL_TRACK), "FLM3": (WHEEL_TRACK,), "FLM4": (WHEEL_SIZES, WHEEL_TRACK)}
# By the name of a preset in combinations.toml.
BY_COMBINATION_PRESET = {
    "en1990-road": (LOAD_FACTORS, LOAD_GROUPS),
    "en1990-rail": (LOAD_FACTORS, LOAD_GROUPS),
    "messina": (MESSINA_COMBINATIONS,),
}
# The values of γMf in EN 1993-1-9:2005, Table 3.1.
_RECOMMENDED_GAMMA_MF = (1.0, 1.15, 1.35)
# The share of compression that counts in EN 1993-1-9:2005, 7.2.1.
_RECOMMENDED_RELIEF = 0.6


def fatigue_factor_source(gamma_mf: float) -> CodeSource:
    """The source of a partial factor γMf, which is one of the recommended values or else the study's own."""
    return FATIGUE_FACTOR if gamma_mf in _RECOMMENDED_GAMMA_MF else GIVEN_FATIGUE_FACTOR


def relief_source(share: float) -> CodeSource:
    """The source of the `share` of compression that counts in a stress range, where that is less than 1."""
    return COMPRESSION_RELIEF if share == _RECOMMENDED_RELIEF else GIVEN_RELIEF
