SUITE ?= bookworm trixie
export MIRROR

.PHONY: fresh
fresh: dist ## try make qemu, test and test-web on a bare Debian, as root [SUITE=trixie] [MIRROR=URL]
	@tools/fresh.sh $(BUILD)/pagelab.tar.gz $(SUITE)
