# The benchmark, and the Debian packages that it and some tests run. `all` fetches nothing.
DEBIAN := $(BUILD)/debian

.PHONY: busybox
busybox: $(BUILD)/busybox ## fetch Debian's static BusyBox for i386

$(BUILD)/busybox:
	@bench/fetch-debian.sh busybox-static $(DEBIAN)/busybox
	@cp "$$(find $(DEBIAN)/busybox -path '*/bin/busybox' -type f)" $@.part && mv $@.part $@

$(DEBIAN)/linux.fetched:
	@bench/fetch-debian.sh linux-image-686 $(DEBIAN)/linux
	@touch $@

# Only the command line counts: names such as LINUX and VERBOSE may be in the environment already.
bench_flag = $(if $(filter command line,$(origin $1)),"--$2=$($1)")

.PHONY: bench
bench: all ## measure beside Linux [ONLY=crowd,costs] [ROWS=4] [LINUX=no|all] [OPTS=...] [OUTPUT=docs]
	@PYTHONPATH=tools $(PYTHON) -m bench $(call bench_flag,ONLY,only) $(call bench_flag,ROWS,rows) \
		$(call bench_flag,LINUX,linux) $(call bench_flag,THRASH,thrash) $(call bench_flag,OPTS,opts) \
		$(call bench_flag,OUTPUT,output) $(call bench_flag,VERBOSE,verbose)
