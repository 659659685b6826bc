# A time in the form of C's ctime, with the zone. Without a time, or with 0, it is the present one.
function ctime(seconds) {
    return strftime("%a %b %e %H:%M:%S %Z %Y", seconds + 0 ? seconds : systime())
}
