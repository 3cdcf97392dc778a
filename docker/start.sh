#!/bin/sh
# Starts the lab in the container, or says what is wrong with its user.
set -eu

# Under rootless Docker or Podman, user 0 stands for the person who started it.
if [ "$(id -u)" = 0 ] && grep -Eq '^ *0 +0 ' /proc/self/uid_map; then
	echo "gbflab: the lab does not run as root. Leave GBFLAB_USER out, and give the work folder to the lab's user: chown -R 1000:1000 docker/work" >&2
	exit 1
fi
if [ ! -w /work ]; then
	owner=$(stat -c %u:%g /work)
	echo "gbflab: the work folder belongs to $owner, and the lab's user, $(id -u):$(id -g), cannot write to it." >&2
	echo "Start the lab with GBFLAB_USER=$owner, or give the folder to the lab's user with chown." >&2
	exit 1
fi

# A published port arrives from outside the container, so loopback would not do.
exec gbflab lab --dir /work --ip 0.0.0.0 --port "$GBFLAB_PORT" --no-browser
