/*
 * A program that the kernel refuses as soon as it has read the first page of the file. So it tests
 * a kernel that cannot yet run anything.
 */
#include "user/lib/user.h"

char first[1500 * MIB], second[1500 * MIB];

int main(int argc, char **argv)
{
    return first[argc] + second[argc];
}
