#!/bin/sh
# Inside the machine of malta.sh, in a network namespace of its own. Squid's first worker fetches a
# page. The second must serve it after the origin has gone, which it can only from the shared cache.
# It runs as an ordinary user: under root, Squid starts its workers as if they were set-user-ID.
set -eu
export PATH=/busybox:/opt/bin
mkdir -p /tmp/site /run/squid
seq 20000 >/tmp/site/page
touch -d 2020-01-01 /tmp/site/page
cat >/tmp/squid.conf <<'CONF'
workers 2
http_port 127.0.0.1:310${process_number}
memory_cache_shared on
cache_mem 8 MB
http_access allow all
access_log stdio:/run/squid/access
cache_log /run/squid/log
netdb_filename none
pinger_enable off
visible_hostname test
dns_nameservers 127.0.0.1
pid_filename /run/squid/pid
shutdown_lifetime 0 seconds
CONF
trap 'tail -n 30 /run/squid/log /run/squid/access | sed "s/^/# /"' EXIT

# eventually COMMAND...
eventually() {
    for _ in $(seq 300); do
        ! "$@" 2>/dev/null || return 0
        sleep 1
    done
    false
}

# fetch WORKER
fetch() {
    http_proxy=http://127.0.0.1:310$1 wget -q -O /tmp/fetched http://127.0.0.1:8000/page && cmp /tmp/fetched /tmp/site/page
}

if env -u LD_LIBRARY_PATH /usr/sbin/squid -N -d1 -f /tmp/squid.conf >/tmp/refusal 2>&1; then exit 1; fi
grep 'assertion failed: mem/PageStack' /tmp/refusal
echo "ok: on GCC's library, Squid refuses its shared cache"

httpd -f -p 127.0.0.1:8000 -h /tmp/site &
origin=$!
ATOMRT_SAY_LOCK_FREE=1 atomrt trace --output /tmp/calls --share=squid \
    /usr/sbin/squid --foreground -f /tmp/squid.conf &
squid=$!
eventually fetch 1
kill $origin
eventually fetch 2
eventually grep TCP_MEM_HIT/200 /run/squid/access
for process in $(pidof squid); do
    grep /dev/shm/atomrt.65534.squid "/proc/$process/maps"
done | wc -l | grep -x 4
atomrt tables | grep '^squid  *in use  *format 1, mips, 32-bit, glibc'
echo "ok: Squid's second worker serves the first one's page from the shared cache"

kill $squid
wait $squid
cat /tmp/calls
grep -q ' 8  table  *__atomic_compare_exchange_8 from .*/usr/sbin/squid' /tmp/calls
trap - EXIT
