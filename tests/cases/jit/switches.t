# Turning the JIT off, and setting when it starts.

# --no-native and RAWK_NATIVE_AFTER
$ awk --no-native 'BEGIN { for (i = 0; i < 1e6; i++) s += i; print s }'
499999500000
$ RAWK_NATIVE_AFTER=soon awk 'BEGIN { }' 2>&1 | head -1
rawk: RAWK_NATIVE_AFTER must be a small number, not "soon"
