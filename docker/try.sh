#!/usr/bin/env bash
# Builds the Dockerfile with buildah and uses the image as a user would, on a
# Linux machine with no Docker engine and no image registry. Run it as root:
#
#   docker/try.sh STORE
#
# It needs Go, buildah, debootstrap, curl, iproute2 and procps. STORE is
# a folder that takes about 8 GB, and keeps the base and the builder's cache for
# the next run. The base is Debian with this machine's Go. DEBIAN_MIRROR, GOPROXY,
# GOSUMDB, PIP_INDEX_URL and SSL_CERT_FILE are followed if they are set.
set -euo pipefail

repository=$(cd "$(dirname "$0")/.." && pwd)
store=$(realpath -m "${1:?usage: docker/try.sh STORE}")
work="$store/my wörk"
base=localhost/gbflab-base
image=localhost/gbflab-lab
# Any address but 127.0.0.1 shows that the lab would answer a published port.
server=http://127.0.0.2:8888

buildah=(env BUILDAH_ISOLATION=chroot "TMPDIR=$store/tmp" buildah --root "$store/images" --runroot "$store/run" --storage-driver vfs)

step() { printf '\n== %s\n' "$1"; }
fail() {
	echo "FAILED: $1" >&2
	exit 1
}
expect() {
	[[ $2 == "$3" ]] || fail "$1: got '$2', want '$3'"
	echo "$1: $2"
}

make_base() {
	local root="$store/debian" settings=() name container
	if [[ ! -d $root ]]; then
		rm -rf "$root.partial"
		debootstrap --variant=minbase bookworm "$root.partial" ${DEBIAN_MIRROR:+"$DEBIAN_MIRROR"}
		mv "$root.partial" "$root"
	fi
	container=$("${buildah[@]}" from scratch)
	"${buildah[@]}" copy --quiet "$container" "$root" /
	"${buildah[@]}" copy --quiet "$container" "$(go env GOROOT)" /usr/local/go
	if [[ -n ${SSL_CERT_FILE:-} ]]; then
		"${buildah[@]}" copy --quiet --chmod 644 "$container" "$SSL_CERT_FILE" /etc/builder-certificates.pem
		settings+=(--env SSL_CERT_FILE=/etc/builder-certificates.pem --env PIP_CERT=/etc/builder-certificates.pem)
	fi
	for name in GOPROXY GOSUMDB PIP_INDEX_URL; do
		[[ -z ${!name:-} ]] || settings+=(--env "$name=${!name}")
	done
	"${buildah[@]}" config --env PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin "${settings[@]}" "$container"
	"${buildah[@]}" commit --quiet --rm "$container" "$base"
}

build() {
	mkdir -p "$store/tmp"
	if ! "${buildah[@]}" inspect --type image "$base" >/dev/null 2>&1; then
		step "make the base"
		make_base
	fi
	step "build the image"
	"${buildah[@]}" rm --all >/dev/null
	"${buildah[@]}" rmi "$image" >/dev/null 2>&1 || true
	# Only Docker's format keeps the health check.
	"${buildah[@]}" bud --pull-never --format docker --build-arg "BASE=$base" --tag "$image" --file "$repository/docker/Dockerfile" "$repository"
}

# setting prints a list from the image's configuration, one word a line.
setting() { "${buildah[@]}" inspect --type image --format "{{range .Docker.Config.$1}}{{println .}}{{end}}" "$image" | grep .; }

# inside runs a command in the container, as the compose file would: as $user if that is set.
inside() { "${buildah[@]}" run --cap-drop ALL ${user:+--user "$user"} --volume "$work:/work" "$container" -- "$@"; }

status_of() { curl --silent --noproxy '*' --max-time 30 --output /dev/null --write-out '%{http_code}' "$server/$1"; }

descendants() {
	local child
	for child in $(pgrep --parent "$1"); do
		echo "$child"
		descendants "$child"
	done
}

# start runs the image's own command, and sets lab, init and token.
start() {
	local pid deadline=$((SECONDS + 300))
	: >"$store/lab.log"
	inside "${command[@]}" >>"$store/lab.log" 2>&1 &
	lab=$!
	until token=$(grep -Po '^http://127\.0\.0\.1:8888/lab/tree/01-quickstart\.ipynb\?token=\K\w+$' "$store/lab.log"); do
		if ! kill -0 "$lab" 2>/dev/null || ((SECONDS > deadline)); then
			fail "the lab printed no address: $(cat "$store/lab.log")"
		fi
		sleep 0.2
	done
	for pid in $(descendants "$lab"); do
		[[ $(ps -o comm= -p "$pid") != "${command[0]}" ]] || init=$pid
	done
}

# stop does what docker stop does, with a kernel running.
stop() {
	local status=0 began processes
	curl --silent --fail --noproxy '*' --max-time 60 --output /dev/null --request POST "$server/api/kernels?token=$token"
	processes=$(descendants "$init" | paste -sd,)
	began=$SECONDS
	kill -TERM "$init"
	wait "$lab" || status=$?
	init=
	expect "exit status, $((SECONDS - began)) s after SIGTERM" "$status" 0
	sleep 3 # gopls sees within a second that its kernel is gone
	expect "processes left" "$(ps -o stat=,args= -p "$processes" | grep -v ^Z || echo none)" none
}

refuses() {
	local said
	! said=$(inside timeout 60 "${command[@]}" 2>&1) || fail "the lab started as $user"
	[[ $said == *"$1"* ]] || fail "as $user the lab said: $said"
	echo "$said"
}

new_container() {
	"${buildah[@]}" rm --all >/dev/null
	container=$("${buildah[@]}" from --pull-never "$image")
}

clean_up() {
	[[ -z $init ]] || kill -TERM "$init"
	wait
	"${buildah[@]}" rm --all >/dev/null
}

use() {
	local began
	ip link set lo up
	expect "network interfaces that are up" "$(ip -brief link show up | cut -d' ' -f1)" lo
	mapfile -t command < <(setting Entrypoint && setting Cmd)
	mapfile -t health < <(setting Healthcheck.Test | tail -n +2)
	((${#health[@]})) || fail "the image has no health check"
	user='' init=''
	trap clean_up EXIT
	rm -rf "$work"
	install -d -o 1000 -g 1000 "$work"

	step "serve, as the image's own user"
	new_container
	start
	expect "user of the running lab" "$(ps -o uid= -p "$init" | tr -d ' ')" 1000
	expect "a request with no token" "$(status_of api/contents)" 403
	expect "a request with a wrong token" "$(status_of "api/contents?token=0$token")" 403
	expect "a request with the token" "$(status_of "api/contents/01-quickstart.ipynb?token=$token")" 200
	expect "the chart library" "$(status_of "kernelspecs/gonb/$(inside sh -c 'cd ~/.cache/gbflab && echo echarts-*')?token=$token")" 200
	expect "notebooks in the work folder" "$(cd "$work" && echo *.ipynb)" "$(cd "$repository/notebooks" && echo [0-9][0-9]-*.ipynb)"
	inside "${health[@]}" || fail "the health check fails while the lab runs"
	echo "the health check passes"
	stop
	! inside "${health[@]}" || fail "the health check passes with no lab"

	step "refuse root, and a folder of someone else's"
	chown -R 4321:4321 "$work"
	user=0:0 refuses "does not run as root"
	user=1000:1000 refuses "GBFLAB_USER=4321:4321"

	step "execute notebooks in a new container, as the folder's owner"
	new_container
	user=4321:4321
	cat >"$work/one-cell.ipynb" <<-'END'
		{"nbformat": 4, "nbformat_minor": 4, "metadata": {}, "cells": [{"cell_type": "code", "metadata": {},
		"execution_count": null, "outputs": [], "source": "%%\nviz.Signal(datasets.Minnesota(), datasets.MinnesotaSignal()).Show()"}]}
	END
	began=$SECONDS
	inside gbflab run one-cell.ipynb
	echo "the set-up's checks, a new kernel and its first cell took $((SECONDS - began)) s"
	inside gbflab run --write --html pages 01-quickstart.ipynb
	grep -q gbflab-chart "$work/pages/01-quickstart.html" || fail "the page has no chart"
	expect "owner of the page" "$(stat -c %u "$work/pages/01-quickstart.html")" 4321

	step "keep the user's work in yet another container"
	echo >>"$work/01-quickstart.ipynb"
	cp "$work/01-quickstart.ipynb" "$store/changed.ipynb"
	new_container
	start
	cmp "$work/01-quickstart.ipynb" "$store/changed.ipynb"
	expect "a request for the user's own notebook" "$(status_of "api/contents/one-cell.ipynb?token=$token")" 200
	! grep "code completion" "$store/lab.log" || fail "the image lacks gopls"
	stop

	step "passed"
}

# The second half runs in a network namespace that has only loopback.
if [[ ${2:-} == offline ]]; then
	use
else
	build
	exec unshare --net "$0" "$store" offline
fi
