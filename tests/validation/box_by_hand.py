"""The class 4 box of docs/theory/section-example.md, worked apart from the program.

The units are N and mm, and tension is positive.

A strip is (length, z at one end, z at the other, thickness). Run as a script, this prints the intermediate values.
"""

from math import hypot, pi, sqrt

FY, E, NU, GM1, BAY, SPAN = 355.0, 210000.0, 0.3, 1.1, 4000.0, 20000.0  # gamma_M0 = 1
N, V, T, MY, WHEEL = -2e6, 1.9e6, 1.5e9, 10e9, 20e6
EPS, EULER, TAU_Y, SLANT = sqrt(235 / FY), pi**2 * E / (12 * (1 - NU**2)), FY / sqrt(3), hypot(75, 254)


def show(label, **values):
    if __name__ == "__main__":
        print(f"{label}:", ", ".join(f"{name} {value:.6g}" for name, value in values.items()))


def props(strips):
    area = sum(b * t for b, _, _, t in strips)
    z = sum(b * t * (p + q) / 2 for b, p, q, t in strips) / area
    local_inertia = sum(b * t * ((p - q) ** 2 + t**2 * (1 - ((p - q) / b) ** 2)) / 12 for b, p, q, t in strips)
    return area, z, local_inertia + sum(b * t * ((p + q) / 2 - z) ** 2 for b, p, q, t in strips)


def thinned(strips, factor):
    return [(b, p, q, t * factor) for b, p, q, t in strips]


def k_sigma(psi):  # Table 4.1
    return 8.2 / (1.05 + psi) if psi >= 0 else 7.81 - 6.29 * psi + 9.78 * psi**2 if psi > -1 else 5.98 * (1 - psi) ** 2


def rho(lam, psi=1.0):  # (4.2)
    return 1.0 if lam <= 0.5 + sqrt(0.085 - 0.055 * psi) else (lam - 0.055 * (3 + psi)) / lam**2


def local(b, t, psi=1.0):
    lam = b / t / (28.4 * EPS * sqrt(k_sigma(psi)))
    show(f"sub-panel {b:.0f} x {t}", psi=psi, k=k_sigma(psi), lam=lam, rho=rho(lam, psi))
    return rho(lam, psi)


def chi(lam, alpha):
    phi = (1 + alpha * (lam - 0.2) + lam**2) / 2
    return min(1.0, 1 / (phi + sqrt(phi**2 - lam**2)))


def on_springs(area, inertia, t, b1, b2):  # (A.4)
    b = b1 + b2
    a_c = 4.33 * (inertia * b1**2 * b2**2 / (t**3 * b)) ** 0.25
    long = 1.05 * E * sqrt(inertia * t**3 * b) / (area * b1 * b2)
    short = pi**2 * E * inertia / BAY**2 + E * t**3 * b * BAY**2 / (4 * pi**2 * (1 - NU**2) * b1**2 * b2**2)
    show("A.2", b1=b1, b2=b2, a_c=a_c, cr=long if a_c <= BAY else short / area)
    return long if a_c <= BAY else short / area


def rho_c(column, a_eff, cr_p, alpha, psi=1.0, to_edge=1.0):
    """(4.13). A column is its plate, at z = 0, then its stiffener. A panel's columns are alike, so share beta_A."""
    area, z, inertia = props(column)
    cr_c = pi**2 * E * inertia / (area * BAY**2) * to_edge
    e, i = max(abs(z), abs(props(column[1:])[1] - z)), sqrt(inertia / area)
    lam_p, lam_c = sqrt(a_eff / area * FY / cr_p), sqrt(a_eff / area * FY / cr_c)
    r, x, xi = rho(lam_p, psi), chi(lam_c, alpha + 0.09 * e / i), min(1, max(0, cr_p / cr_c - 1))
    show("column", A=area, A_eff=a_eff, I=inertia, i=i, e=e, alpha_e=alpha + 0.09 * e / i, cr_c=cr_c, lam_c=lam_c)
    show("panel", chi=x, psi=psi, cr_p=cr_p, lam_p=lam_p, rho=r, xi=xi, rho_c=(r - x) * xi * (2 - xi) + x)
    return (r - x) * xi * (2 - xi) + x


# 1. Gross section
TROUGH, FLAT, RIB = [(SLANT, 0, -254, 6)] * 2 + [(150, -254, -254, 6)], (165, 0, 165, 16), (124, 0, 124, 12)
TOP, BOTTOM = [(3000, 0, 0, 14), *TROUGH * 2], [(3000, -2000, -2000, 10), *[(165, -2000, -1835, 16)] * 4]
WEBS = [(2000, 0, -2000, 8), (124, -1400, -1400, 12)] * 2
A, ZG, IY = props(TOP + BOTTOM + WEBS)
IZ = 24 * 3000**3 / 12 + 2 * (16000 * (1500**2 + 8**2 / 12) + 1488 * (1438**2 + 124**2 / 12))
IZ += 2640 * (2 * 900**2 + 2 * 300**2 + 4 * 16**2 / 12) + 2 * 900 * (500**2 + 150**2 / 12)
IZ += 4 * 6 * SLANT * (500**2 + 112.5**2 + (75**2 + (6 * 254 / SLANT) ** 2) / 12)
show("gross", A=A, z=ZG, Iy=IY, Iz=IZ, top=props(TOP)[0], bottom=props(BOTTOM)[0])

# 2. Effective sections. The flats (slenderness 0.68 < 0.748), the 300 and the 150 strips lose no width.
edge, middle, half = 425 * local(850, 14), 350 * local(700, 14), local(SLANT, 6) / 2
top_column = [(edge + 300 + middle, 0, 0, 14), TROUGH[2]]
top_column += [(half * SLANT, 0, -254 * half, 6), (half * SLANT, -254 * (1 - half), -254, 6)] * 2
column = [(425 + 300 + 350, 0, 0, 14), *TROUGH]
a_sl, _, i_sl = props(column)
cr = min(on_springs(a_sl, i_sl, 14, 1000, 1000), on_springs(2 * a_sl, 2 * i_sl, 14, 1500, 1500))
top_n = [(2 * edge, 0, 0, 14), *thinned(top_column * 2, rho_c(column, props(top_column)[0], cr, 0.34))]

width, i_plate = 600 * local(600, 10), props(BOTTOM)[2]
gamma, delta, aspect = i_plate / (3000 * 10**3 / (12 * (1 - NU**2))), 4 * 2640 / 30000, BAY / 3000
k_p = ((1 + aspect**2) ** 2 + gamma - 1) / (aspect**2 * (1 + delta))  # (A.2), psi = 1 and aspect < gamma^(1/4)
show("A.1", I_sl=i_plate, gamma=gamma, delta=delta, k=k_p)
factor = rho_c([(600, 0, 0, 10), FLAT], 10 * width + 2640, k_p * EULER * (10 / 3000) ** 2, 0.49)
bottom_column = [(width, -2000, -2000, 10), BOTTOM[1]]
bottom_eff = [(width, -2000, -2000, 10), *thinned(bottom_column * 4, factor)]


def webs(axis=None):
    """Both effective webs, in uniform compression or in hogging about the level `axis`."""
    corner, flat, top = (1, 1, 1) if axis is None else (axis + 2000, axis + 1400, axis)
    low, up = flat / corner, top / flat
    r1, r2, share1 = local(600, 8, low), local(1400, 8, up), (3 - low) / (5 - low)
    b_c, share2 = (1400, 0.5) if axis is None else (flat, 0.4)
    below, above, foot = share1 * r1 * 600, share2 * r2 * b_c, (1 - share1) * r1 * 600
    head = (1 - share2) * r2 * b_c + 1400 - b_c
    show("web", gross_below=share1 * 600, gross_above=share2 * b_c, foot=foot, below=below, above=above, head=head)
    column = [(share1 * 600 + share2 * b_c, 0, 0, 8), RIB]
    cr_p = on_springs(props(column)[0], props(column)[2], 8, 600, 1400) * corner / flat
    factor = rho_c(column, 8 * (below + above) + 1488, cr_p, 0.49, top / corner, corner / flat)
    reduced = thinned([(below + above, -1400 - below, -1400 + above, 8), WEBS[1]], factor)
    return [(foot, -2000, foot - 2000, 8), (head, -head, 0, 8), *reduced] * 2


def shear_lag(a_sl, t):  # Table 3.1, hogging, and (3.5)
    kappa = sqrt(1 + a_sl / (1500 * t)) * 1500 / SPAN
    beta = 1 / (1 + 6 * (kappa - 1 / (2500 * kappa)) + 1.6 * kappa**2)
    show("shear lag", alpha0=kappa * SPAN / 1500, kappa=kappa, beta=beta, factor=beta**kappa)
    return max(beta, beta**kappa)


A_N, Z_N, _ = props(top_n + bottom_eff + (webs_n := webs()))
show("N", top=props(top_n)[0], bottom=props(bottom_eff)[0], webs=props(webs_n)[0], A=A_N, z=Z_N)
flanges = thinned(TOP, shear_lag(props(TROUGH)[0], 14)) + thinned(bottom_eff, shear_lag(2 * 2640, 10))
Z_M = ZG
for _ in range(2):
    A_M, Z_M, I_M = props(flanges + webs(Z_M))
    show("+My", flanges=props(flanges)[0], A=A_M, z=Z_M, I=I_M)

# 3 to 6. Stiffeners, stress and member
M = MY + N * (ZG - Z_N)
a_col, z_col, i_col = props(top_column)
w_col, z_flat = i_col / max(7 - z_col, 257 + z_col), props(bottom_column)[1]
s_top, s_bottom, s_trough, s_flat = (N / A_N + M * (z - Z_M) / I_M for z in (0, -2000, z_col, z_flat))
u_trough, u_flat = s_trough / FY + WHEEL / (w_col * FY), -s_flat * GM1 / FY  # the webs' flats carry less
show("stress", M=M, top=s_top, bottom=s_bottom, trough=s_trough, flat=s_flat, z_flat=z_flat)
show("stiffener", z=z_col, I=i_col, W=w_col, u_trough=u_trough, u_flat=u_flat)
torsion = max(5.3 * FY / E * (h**3 * t / 3 + h * t**3 / 12) / (h * t**3 / 3) for h, t in ((160, 16), (120, 12)))
lam_y, lam_z = (sqrt(A_N * FY * SPAN**2 / (pi**2 * E * inertia)) for inertia in (IY, IZ))
n_y, n_z = (-N * GM1 / (chi(lam, 0.34) * A_N * FY) for lam in (lam_y, lam_z))
k_yy, m = 1 + 0.6 * min(lam_y, 1) * n_y, M * GM1 * max(-Z_M, Z_M + 2000) / (I_M * FY)
member = max(n_y + k_yy * m, n_z + 0.8 * k_yy * m)
show("member", lam_y=lam_y, lam_z=lam_z, chi_y=chi(lam_y, 0.34), n_y=n_y, n_z=n_z, k_yy=k_yy, m=m)

# Shear flow. Torsion: the main cell and the two troughs, solved for G theta' = 1.
cell, wall, lid, outer = 225 * 254, (2 * SLANT + 150) / 6, 300 / 14, 2400 / 14 + 4000 / 8 + 3000 / 10
q_main = (2 * (6e6 - 2 * cell) + 4 * cell * wall / (wall + lid)) / (outer + 2 * wall * lid / (wall + lid))
q_trough = (2 * cell + wall * q_main) / (wall + lid)
J = 2 * ((6e6 - 2 * cell) * q_main + 2 * cell * q_trough) + sum(b * t**3 / 3 for b, _, _, t in TOP + BOTTOM + WEBS)
tau_t, s_flange = T / J * q_main / 8, props(TOP)[0] / 2 * (props(TOP)[1] - ZG)


def tau_v(z, below_flat=False):
    return V * (s_flange + 8 * -z * (z / 2 - ZG) + below_flat * 1488 * (-1400 - ZG)) / (IY * 8)


upper = (tau_v(0) + 4 * tau_v(-700) + tau_v(-1400)) / 6 + tau_t  # Simpson's rule is exact for a parabola
lower = (tau_v(-1400, True) + 4 * tau_v(-1700, True) + tau_v(-2000, True)) / 6 + tau_t
peak, whole = tau_v(ZG) + tau_t + T * 8 / J, 0.7 * upper + 0.3 * lower  # the 8 mm web governs
show("shear", J=J, q=8 * tau_t, q_trough=T / J * q_trough, S=s_flange, top=tau_v(0), axis=tau_v(ZG), peak=peak)

# 7 and 8. Shear buckling and interaction
i_rib = props([(30 * EPS * 8, 0, 0, 8), RIB])[2]  # 15 eps t each side of the mid-line
k_web = 4.1 + (6.3 + 0.18 * i_rib / (8**3 * 2000)) / 2**2 + 2.2 * (i_rib / (8**3 * 2000)) ** (1 / 3)  # (A.6)
k_upper, k_lower, eta3 = 5.34 + 4 * (1400 / BAY) ** 2, 5.34 + 4 * (600 / BAY) ** 2, 0.0
for b, k, tau in ((2000, k_web, whole), (1400, k_upper, upper), (600, k_lower, lower)):
    lam = b / (37.4 * 8 * EPS * sqrt(k))
    resistance = min(1.2, 0.83 / lam) * TAU_Y / GM1
    eta3 = max(eta3, tau / resistance)
    show(f"shear buckling {b}", k=k, lam=lam, chi=0.83 / lam, resistance=resistance, tau=tau, u=tau / resistance)


def plastic(strips):
    """The plastic axis makes the integral of |z - axis| dA least; it is searched in steps of 0.5."""

    def arm(p, q):
        return abs(p + q) / 2 if p * q >= 0 else (p**2 + q**2) / (2 * abs(p - q))

    return min((FY * sum(b * t * arm(p + d / 2, q + d / 2) for b, p, q, t in strips), -d / 2) for d in range(4001))


(m_pl, z_pl), (m_f, z_f) = plastic(flanges + WEBS), plastic(flanges)
eta1 = -N / (A_N * FY) + M / m_pl
show("interaction", I_rib=i_rib, M_pl=m_pl, z_pl=z_pl, M_f=m_f, z_f=z_f, eta1=eta1)

# 9. Breathing: only the webs' upper sub-panel, b/t = 175, is beyond 55 + 3.3 * 20 = 121.
s1, s2 = ((N / A + MY * (z - ZG) / IY) / 2 for z in (-1400, 0))
s_e = EULER * (8 / 1400) ** 2
show("breathing", s1=s1, s2=s2, psi=s2 / s1, k=k_sigma(s2 / s1), s_e=s_e)

# 10. A second case, with Vz and T doubled. Each flat part takes its largest tau with its largest sigma.
s_web_flat = N / A_N + M * (-1400 - Z_M) / I_M
below_flat = tau_v(-1400, True) + tau_t + T * 8 / J
in_bottom = (tau_v(-2000, True) + tau_t) * 8 / 10 + T * 10 / J
with_shear = 0.0
for part, tau, sigma in (
    ("web above the flat", 2 * peak, max(s_top, -s_web_flat)),
    ("web below the flat", 2 * below_flat, -s_bottom),
    ("bottom plate at the corner", 2 * in_bottom, -s_bottom),
):
    loss = (2 * tau / TAU_Y - 1) ** 2  # tau / tau_Rd > 0.5 in these three, and in no other part
    with_shear = max(with_shear, sigma / FY + loss)
    show(part, tau=tau, ratio=tau / TAU_Y, rho=loss, sigma=sigma, u=sigma / FY + loss)

EXPECTED = {"area": A, "iy": IY, "z": ZG, "N": {"area": A_N, "z": Z_N}, "+My": {"area": A_M, "z": Z_M, "iy": I_M}}
EXPECTED |= {"stress": max(s_top, -s_bottom) / FY, "member": member, "stiffener": max(u_trough, u_flat)}
EXPECTED |= {"torsion": torsion, "shear": peak / TAU_Y, "stress_with_shear": 0.0}  # tau / tau_Rd < 0.5 everywhere
EXPECTED |= {"shear_buckling": eta3, "interaction": eta1 + (1 - m_f / m_pl) * (2 * eta3 - 1) ** 2}
EXPECTED |= {"breathing": hypot(s1 / (k_sigma(s2 / s1) * s_e), 1.1 * upper / 2 / (k_upper * s_e)) / 1.1}
WITH_DOUBLE_SHEAR = {"stress": EXPECTED["stress"], "shear": 2 * peak / TAU_Y, "stress_with_shear": with_shear}

if __name__ == "__main__":
    print(EXPECTED)
    print(WITH_DOUBLE_SHEAR)
