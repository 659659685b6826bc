# group=compute
BEGIN {
    for (i = 0; i < 700; i++) for (j = 0; j < 700; j++) grid[i, j] = (i * j) % 7
    for (i = 1; i < 699; i++) for (j = 1; j < 699; j++) total += grid[i - 1, j] + grid[i, j + 1]
    print total
}
