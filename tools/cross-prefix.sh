#!/bin/sh
# Prints the prefix of the tools that build for the guest: make's CROSS, unless the user sets that.
#
# The prefix is empty if there is no cross compiler and the host's own gcc can do the job. That
# matters on Debian and Ubuntu, where installing the cross compiler would remove gcc-multilib.
for prefix in i686-linux-gnu- i686-elf-; do
    command -v ${prefix}gcc >/dev/null && echo $prefix && exit
done

# Dividing 64-bit numbers needs the 32-bit libgcc, which a plain 64-bit gcc comes without.
echo 'long long a, b; void _start(void) { a /= b; }' |
    gcc -m32 -march=i686 -nostdlib -static -x c - -lgcc -o /dev/null 2>/dev/null ||
    echo i686-linux-gnu-
