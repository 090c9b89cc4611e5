# The benchmark, and the Debian packages that it and some tests run. `all` fetches nothing.
DEBIAN := $(BUILD)/debian

.PHONY: busybox
busybox: $(BUILD)/busybox ## fetch Debian's static BusyBox for i386

$(BUILD)/busybox:
	@bench/fetch-debian.sh busybox-static $(DEBIAN)/busybox
	@cp "$$(find $(DEBIAN)/busybox -path '*/bin/busybox' -type f)" $@.part && mv $@.part $@
