/* System calls. Each returns its result, or a negative error. Pointers arrive as vaddr_t. */
#pragma once

#include "arch/x86/layout.h"
#include "lib/abi.h"
#include "lib/linux.h"

int syscall_dispatch(uint32_t number, const uint32_t args[6]);

/* sys_process.c */
int sys_exit(int status);
int sys_fork(void);
int sys_vfork(void);
int sys_clone(uint32_t flags, vaddr_t stack, vaddr_t unused, vaddr_t tls, vaddr_t child_pid);
int sys_execve(vaddr_t path, vaddr_t argv, vaddr_t envp);
int sys_wait4(int pid, vaddr_t status, uint32_t options, vaddr_t usage);
int sys_waitpid(int pid, vaddr_t status, uint32_t options);
int sys_getpid(void);
int sys_getppid(void);
int sys_getuid(void);
int sys_setpgid(int pid, int group);
int sys_getpgid(int pid);
int sys_getpgrp(void);
int sys_getpriority(int which, int pid);
int sys_setpriority(int which, int pid, int nice);
int sys_getrusage(int who, vaddr_t usage);
int sys_ugetrlimit(uint32_t resource, vaddr_t to);
int sys_setrlimit(uint32_t resource, vaddr_t from);
int sys_prlimit64(int pid, uint32_t resource, vaddr_t from, vaddr_t to);
int sys_set_thread_area(vaddr_t descriptor);

/* sys_system.c */
int sys_uname(vaddr_t names);
int sys_sysinfo(vaddr_t info);
int sys_getcpu(vaddr_t cpu, vaddr_t node);
int sys_getrandom(vaddr_t to, size_t size, uint32_t flags);

/* sys_time.c */
int sys_time(vaddr_t seconds);
int sys_gettimeofday(vaddr_t time, vaddr_t zone);
int sys_clock_gettime(uint32_t clock, vaddr_t time);
int sys_clock_getres(uint32_t clock, vaddr_t resolution);
int sys_times(vaddr_t times);
int sys_nanosleep(vaddr_t duration, vaddr_t left);
int sys_clock_nanosleep(int clock, uint32_t flags, vaddr_t time, vaddr_t left);
int sys_sched_yield(void);
/* Reads a timespec, which counts from now unless it `is_absolute`. Returns 0 or an error. */
int deadline_from_user(uint64_t *deadline, vaddr_t time, bool is_absolute);

/* sys_signal.c */
int sys_kill(int pid, int signal);
int sys_tgkill(int pid, int thread, int signal);
int sys_rt_sigaction(int signal, vaddr_t action, vaddr_t old, size_t set_size);
int sys_rt_sigprocmask(uint32_t how, vaddr_t set, vaddr_t old, size_t set_size);
int sys_rt_sigpending(vaddr_t set, size_t set_size);
int sys_pause(void);
int sys_rt_sigsuspend(vaddr_t set, size_t set_size);
int sys_sigaltstack(vaddr_t stack, vaddr_t old);
int sys_sigreturn(void);
int sys_rt_sigreturn(void);
int sys_alarm(uint32_t seconds);
int sys_getitimer(uint32_t which, vaddr_t setting);
int sys_setitimer(uint32_t which, vaddr_t setting, vaddr_t old);

/* sys_futex.c */
int sys_futex(vaddr_t address, uint32_t operation, uint32_t value, vaddr_t timeout, vaddr_t unused,
              uint32_t bits);

/* sys_memory.c */
int sys_brk(vaddr_t wanted);
int sys_mmap2(vaddr_t hint, size_t size, uint32_t protection, uint32_t flags, int descriptor,
              uint32_t first_page);
int sys_munmap(vaddr_t start, size_t size);
int sys_mprotect(vaddr_t start, size_t size, uint32_t protection);
int sys_msync(vaddr_t start, size_t size, uint32_t flags);
int sys_madvise(vaddr_t start, size_t size, uint32_t advice);
int sys_mincore(vaddr_t start, size_t size, vaddr_t vector);

/* sys_mremap.c */
int sys_mremap(vaddr_t start, size_t old_size, size_t size, uint32_t flags, vaddr_t target);
int sys_remap_file_pages(vaddr_t start, size_t size, uint32_t protection, uint32_t first_page);

/* sys_mlock.c */
int sys_mlock(vaddr_t start, size_t size);
int sys_munlock(vaddr_t start, size_t size);
int sys_mlockall(uint32_t flags);
int sys_munlockall(void);

/* sys_stream.c. A 64-bit argument comes as two halves. */
int sys_read(int descriptor, vaddr_t to, size_t size);
int sys_write(int descriptor, vaddr_t from, size_t size);
int sys_readv(int descriptor, vaddr_t vector, uint32_t count);
int sys_writev(int descriptor, vaddr_t vector, uint32_t count);
int sys_pread64(int descriptor, vaddr_t to, size_t size, uint32_t low, int32_t high);
int sys_pwrite64(int descriptor, vaddr_t from, size_t size, uint32_t low, int32_t high);
int sys_lseek(int descriptor, int32_t offset, int whence);
int sys_llseek(int descriptor, int32_t high, uint32_t low, vaddr_t result, int whence);
int sys_close(int descriptor);
int sys_dup(int descriptor);
int sys_dup2(int descriptor, int copy);
int sys_dup3(int descriptor, int copy, uint32_t flags);
int sys_pipe(vaddr_t descriptors);
int sys_pipe2(vaddr_t descriptors, uint32_t flags);
int sys_getdents64(int descriptor, vaddr_t to, size_t size);
int sys_ioctl(int descriptor, uint32_t request, vaddr_t argument);

/* sys_fcntl.c */
int sys_fcntl64(int descriptor, int command, int argument);

/* sys_poll.c */
int sys_poll(vaddr_t vector, uint32_t count, int milliseconds);

/* sys_file.c */
int sys_open(vaddr_t path, uint32_t flags);
int sys_openat(int directory, vaddr_t path, uint32_t flags);
int sys_creat(vaddr_t path);
int sys_unlink(vaddr_t path);
int sys_unlinkat(int directory, vaddr_t path, uint32_t flags);
int sys_getcwd(vaddr_t to, size_t size);
int sys_rename(vaddr_t from, vaddr_t to);
int sys_access(vaddr_t path);
int sys_faccessat(int directory, vaddr_t path);
int sys_readlink(vaddr_t path, vaddr_t to, int size);
int sys_readlinkat(int directory, vaddr_t path, vaddr_t to, int size);
int sys_utimensat(int directory, vaddr_t path, vaddr_t times);
int sys_stat64(vaddr_t path, vaddr_t status);
int sys_fstat64(int descriptor, vaddr_t status);
int sys_fstatat64(int directory, vaddr_t path, vaddr_t status, uint32_t flags);
int sys_truncate(vaddr_t path, int32_t size);
int sys_truncate64(vaddr_t path, uint32_t low, int32_t high);
int sys_ftruncate(int descriptor, int32_t size);
int sys_ftruncate64(int descriptor, uint32_t low, int32_t high);
int sys_fallocate(int descriptor, uint32_t mode, uint32_t offset_low, int32_t offset_high,
                  uint32_t size_low, int32_t size_high);
int sys_fsync(int descriptor);

/* sys_pagelab.c */
int sys_vm_stats(vaddr_t stats, size_t size);
int sys_process_info(uint32_t index, vaddr_t info);
int sys_region_info(int pid, uint32_t index, vaddr_t info, size_t size);
int sys_frame_info(uint32_t first, uint32_t count, vaddr_t infos);
int sys_file_info(uint32_t index, vaddr_t info);
int sys_option_info(uint32_t index, vaddr_t info);
int sys_option_set(vaddr_t assignment, vaddr_t message);
int sys_option_note(vaddr_t message);
int sys_power_off(void);

/* sys_replay.c */
int sys_replay_policy(vaddr_t text, vaddr_t description, vaddr_t message);
int sys_replay_start(vaddr_t request, vaddr_t message);
int sys_replay_step(uint32_t page, uint32_t next_use, vaddr_t result, uint32_t preset);
int sys_replay_view(vaddr_t slots, vaddr_t events);

static inline int64_t join_halves(uint32_t low, int32_t high)
{
    return (int64_t)((uint64_t)high << 32 | low);
}
