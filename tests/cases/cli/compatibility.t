# --traditional, --posix, and running under gawk's name.

# gawk's extensions are turned off
$ awk --traditional 'function gensub(x) { return x } BEGIN { switch = 011; print gensub(switch), "[" PROCINFO "]" }'
11 []
$ awk --posix 'BEGIN { print 2 ** 3 }' || awk --posix 'func f() {} BEGIN { f() }' || awk -c 'BEGIN { print @f() }' || echo refused
refused

# Scripts that test for gawk accept rawk
$ ln -s "$(command -v awk)" gawk; if ./gawk --version | grep -q 'GNU Awk'; then echo usable; else echo 'install gawk'; fi
usable
