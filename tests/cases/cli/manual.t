# --generate.

# The language is in the man page
$ awk --generate man | grep -w substr
\&\f[B]substr(s, start [, count])\f[R]
