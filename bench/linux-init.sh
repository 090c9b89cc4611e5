#!/busybox sh
# Linux's first process. It runs the lines of /jobs, each a call of `job`, and powers off.
set -e
/busybox mkdir -p /bin /proc /sys /dev /disk
/busybox --install -s /bin
export PATH=/bin
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t devtmpfs devtmpfs /dev
mount -t cgroup2 cgroup2 /sys/fs/cgroup
echo +memory >/sys/fs/cgroup/cgroup.subtree_control
for module in /modules/*; do
    case $module in
    *brd*) insmod "$module" rd_nr=1 rd_size=131072 ;;
    *null_blk*) insmod "$module" nr_devices=0 ;;
    *) insmod "$module" ;;
    esac
done
mount -t configfs configfs /sys/kernel/config

# slow_disk NAME LATENCY_US: a ramdisk that serves one request at a time and takes that long.
slow_disk() {
    config=/sys/kernel/config/nullb/$1
    mkdir "$config"
    for setting in size=128 blocksize=4096 memory_backed=1 irqmode=2 hw_queue_depth=1 \
        "completion_nsec=${2}000" power=1; do
        echo "${setting#*=}" >"$config/${setting%=*}"
    done
}

# Programs come from a disk, so that their text takes frames and is paged as it is in PageLab.
# Their input stays in the initramfs, outside the frames, like PageLab's file store.
slow_disk programs 1
mke2fs -b 4096 /dev/programs 16384 >/dev/null
mount -t ext4 -o noatime /dev/programs /disk
echo 0 >/sys/block/programs/queue/read_ahead_kb
cp /programs/* /disk
sync
cd /files

# Pages read since boot, from swap and from the disk of programs (which counts in sectors).
page_ins() {
    set -- $(grep pswpin /proc/vmstat) $(cat /sys/block/programs/stat)
    echo $(($2 + $5 / 8))
}

# job FRAMES LATENCY_US MGLRU PAGE_CLUSTER PROGRAM [ARGUMENT]...
job() {
    swap=/dev/ram0
    if [ "$2" != 0 ]; then
        swap=/dev/swap$2
        [ -e "$swap" ] || slow_disk "swap$2" "$2"
    fi
    mkswap "$swap" >/dev/null
    swapon "$swap"
    echo "$3" >/sys/kernel/mm/lru_gen/enabled
    echo "$4" >/proc/sys/vm/page-cluster
    echo 1 >/proc/sys/vm/drop_caches
    group=/sys/fs/cgroup/job
    mkdir $group
    echo $(($1 * 4096)) >$group/memory.max
    shift 4

    before=$(page_ins)
    status=0
    (echo 0 >$group/cgroup.procs && exec "$@") || status=$?
    echo "end of job: status=$status page_ins=$(($(page_ins) - before))"
    rmdir $group
    swapoff "$swap"
}

echo "start of jobs"
. /jobs
poweroff -f
