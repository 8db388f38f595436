"""Scans the recombination radius against A on Dask.

Give a scheduler's address to use a cluster; without one, a small local cluster on loopback serves.
"""

import sys

from dask.distributed import Client, LocalCluster

import partonflow as pf

RADII_FM = (1.0, 1.5, 2.0)
MASS_NUMBERS = (1, 12, 40, 208)


def scan(client):
    start = pf.preset("les-houches")
    futures = {}
    for radius in RADII_FM:
        theory = pf.Theory("NLO", pf.AlphaS(0.35, start.q), recombination=pf.Recombination(radius))
        for a in MASS_NUMBERS:
            futures[radius, a] = client.submit(pf.evolve, theory, start.in_nucleus(a), x_min=1e-4, q_max=10)
    tables = client.gather(futures)
    print("xg at x = 1e-4, Q = 10 GeV\nR/fm" + "".join(f"{f'A={a}':>9}" for a in MASS_NUMBERS))
    for radius in RADII_FM:
        print(f"{radius:4}" + "".join(f"{tables[radius, a].xf(1e-4, 10, 'g'):9.4f}" for a in MASS_NUMBERS))


if __name__ == "__main__":
    if len(sys.argv) > 1:
        with Client(sys.argv[1]) as client:
            scan(client)
    else:
        local = LocalCluster(n_workers=2, host="127.0.0.1", dashboard_address="127.0.0.1:0")
        with local, Client(local) as client:
            scan(client)
