# The program that the debugger's tests run.
function twice(x,   t, seen)
{
    t = 2 * x
    seen[1] = t
    return t
}
function outer(n, a) {
    a["k"] = n
    return twice(n) + 1
}
BEGIN {
    s = "a\tb\"c"
    for (i = 0; i < 2; i++)
        A[i] = i
    A["sub"]["x"] = 0.1
    while (i > 0) {
        i--
    }
    if (i)
        print "yes"
    else
        print "no"
    for (k in A)
        n++
    do {
        n--
    } while (n > 1)
    switch (n) {
    case 1:
        n = 5
        break
    default:
        n = 6
    }
}
$1 > 4 {
    big++
}
{
    sum += outer($1 + 0, B)
    print sum
}
/b/
END { print sum }
