# The nearest integer. A half goes away from zero.
function round(number,    whole, excess) {
    whole = int(number)
    excess = number - whole
    return whole + (excess >= 0.5) - (excess <= -0.5)
}
