# An installed copy is the launcher, its Python and the built files, laid out as in a checkout.
PREFIX ?= /usr/local
INSTALLED_SOURCES = pagelab LICENSE $(shell find tools -type f ! -name '*.pyc' ! -name '*.[ch]')
INSTALLED_PRODUCTS += kernel.elf programs.tar engine
DISTRIBUTED := $(wildcard Makefile pagelab linker.ld LICENSE *.md *.ini .ci .clang-* .flake8 \
	.devcontainer .github .gitattributes .gitignore docs make web) $(SOURCE_FOLDERS)

# The shell builds these paths from the environment, so that they may hold spaces and quotes.
export PREFIX DESTDIR
locate_installation = case $$PREFIX in '~' | '~/'*) PREFIX=$$HOME$${PREFIX\#?} ;; esac; \
	home=$$DESTDIR$$PREFIX/lib/pagelab; link=$$DESTDIR$$PREFIX/bin/pagelab; \
	if [ -e "$$home" ] && [ ! -e "$$home/installed" ]; then \
		echo "pagelab: $$home is not an installed PageLab, so it was left alone" >&2; exit 1; fi

.PHONY: install uninstall dist
install: $(INSTALLED_PRODUCTS:%=$(BUILD)/%) ## install the pagelab command [PREFIX=/usr/local]
	@set -e; $(locate_installation); umask 022; \
	rm -rf "$$home"; mkdir -p "$$home/build" "$${link%/*}"; touch "$$home/installed"; \
	tar -cf - $(INSTALLED_SOURCES) | tar -xof - -C "$$home"; \
	tar -cf - -C $(BUILD) $(INSTALLED_PRODUCTS) | tar -xof - -C "$$home/build"; \
	chmod -R a+rX "$$home"; $(PYTHON) -m compileall -q "$$home/tools"; \
	ln -sf ../lib/pagelab/pagelab "$$link"; echo "pagelab: installed $$link"

uninstall: ## remove it again [PREFIX=/usr/local]
	@set -e; $(locate_installation); rm -rf "$$home"; [ ! -L "$$link" ] || rm "$$link"

dist: ## pack the sources into build/pagelab.tar.gz
	@mkdir -p $(BUILD)
	@$(PACK) sources $(BUILD)/pagelab.tar.gz $(DISTRIBUTED)
	@echo "pagelab: the sources are in $(BUILD)/pagelab.tar.gz"
