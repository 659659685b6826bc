# How the JIT maps its code.
#file needs strace
#file skips threads jit jit-midway: the cases count system calls under default settings

# Memory is never writable and executable at once. A short run, or one with --no-native, asks for none
$ count() { strace -f -o log -e trace=mmap,mprotect awk "$@"; grep -c 'mprotect.*PROT_EXEC' log; grep -c 'PROT_WRITE|PROT_EXEC' log; }; p='BEGIN { for (i = 0; i < n; i++) s += i }'; echo $(count -v n=1e7 "$p") $(count -v n=1e4 "$p") $(count --no-native -v n=1e7 "$p")
1 0 0 0 0 0

# Where executable memory is refused, the VM carries on in silence
$ p='BEGIN { for (i = 0; i < 1e7; i++) s += i; print s }'; strace -o log -e trace=mprotect awk "$p" > /dev/null; nth=$(grep -n PROT_EXEC log | cut -d: -f1); strace -o log -e trace=mprotect -e inject=mprotect:error=EACCES:when=$nth+ awk "$p" 2>&1; grep -c 'PROT_EXEC.*INJECTED' log
49999995000000
1
