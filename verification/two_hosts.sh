#!/bin/sh
# Do two ranks that share no network stack, and talk over TCP, agree with one rank, and resume?
#
#     sh verification/two_hosts.sh
#
# It makes two network namespaces inside a user namespace of its own, joined by a virtual cable,
# and so needs `unshare` and `ip`, and touches no network of the machine's.
set -eu
if [ "${1:-}" != inside ]; then
    exec unshare --user --map-root-user --net --mount sh "$0" inside
fi
bin=$(cd "$(dirname "$0")/../.venv/bin" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

mount -t tmpfs none /run
mount -t sysfs none /sys # MPI looks there for this namespace's devices.
ip netns add far
ip link add near0 type veth peer name far0 netns far
ip address add 10.99.0.1/24 dev near0
ip -n far address add 10.99.0.2/24 dev far0
for link in lo near0; do ip link set "$link" up; done
for link in lo far0; do ip -n far link set "$link" up; done
sleep 2

# Stands in for ssh: its options, a host, and then the command.
cat >launch <<'END'
#!/bin/sh
while [ "${1#-}" != "$1" ]; do shift; done
host=$1
shift
if [ "$host" = 10.99.0.2 ]; then exec ip netns exec far sh -c "$*"; fi
exec sh -c "$*"
END
chmod +x launch
export UCX_TLS=tcp,self FI_PROVIDER=tcp MPIR_CVAR_NOLOCAL=1
two="$bin/mpirun -launcher ssh -launcher-exec $work/launch -localhost 10.99.0.1 -hosts 10.99.0.1,10.99.0.2 -n 2"
run="$bin/msirv run seropedica-wave --set domain.mesh_size=0.2 --set output.checkpoint=0.5 --set output.figures=no"

$run --out one >/dev/null
$two $run --out two >/dev/null
$two $run --out resumed >/dev/null 2>&1 &
job=$!
while kill -0 "$job" && [ ! -e resumed/.msirv/run.partial/.checkpoint.npz ]; do sleep 0.05; done
kill "$job"
wait "$job" || true
test ! -e resumed/totals.csv
sleep 2
$two $run --out resumed --resume >/dev/null

ip -s -j link show near0 | "$bin/python" -c '
import json, sys
import numpy as np
sent = json.load(sys.stdin)[0]["stats64"]["tx"]["bytes"]
one, *others = (np.genfromtxt(f"{k}/totals.csv", delimiter=",")[1:, 3:] for k in ("one", "two", "resumed"))
gaps = [(abs(other - one) / (one.max(axis=0) + 1e-9)).max() for other in others]
print(f"{sent / 1e6:.0f} MB crossed the cable. From one rank: two {gaps[0]:.0e}, resumed {gaps[1]:.0e}")
sys.exit(int(sent < 1e6 or max(gaps) > 1e-6))'
