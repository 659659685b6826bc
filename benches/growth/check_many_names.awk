# N=200 prints-a-program
# Checks a program with many variables that are never set.
# options: --check
# status: 1
BEGIN { for (i = 0; i < N; i++) printf "BEGIN { value_%d = other_%d }\n", i, i }
