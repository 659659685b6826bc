# Where rawk differs from gawk 5.2.1 on purpose. docs/compatibility.md lists these.

# An invalid byte is one character, and half of a character is none
$ printf 'a\377b é\n' | awk '{ print ($1 ~ /^a.b$/), ($1 ~ /^\S+$/), ($2 ~ /\303/), length($1) }'
1 1 0 3

# The order of `for (k in a)`
$ awk 'BEGIN { a["z"]; a[10]; a[-1]; a["b"]; a[2]; for (k in a) s = s " " k; print s }'
 2 10 z -1 b

# Infinity is padded to the width
$ awk 'BEGIN { n = -log(0); printf "%6f|%-6d|\n", n, -n }'
  +inf|-inf  |

# An assignment takes effect however it is made
#case skips windows: its commands are for sh
$ awk 'BEGIN { SYMTAB["OFS"] = "-"; ENVIRON["V"] = 1 / 4; "echo $V" | getline v; print v, 1 }'
0.25-1

# Programs that gawk refuses
$ awk 'BEGIN { b[1] = length(b); print b[1] }'
0
$ awk 'BEGIN { if (1) do x++; while (x < 3); else x = 9; print x }'
3
$ awk 'function f(p) { x[1] = 1; return p "" } function g(p) { return p "" } BEGIN { g(y); y[1] = 2; print y[1] }'
2
