MVN ?= mvn -B --no-transfer-progress

# The live steps need the machine's cores to themselves.
.NOTPARALLEL:
.PHONY: help demo check test test-kernel test-onos lint format bench soak dist clean lab-packages check-packages web-packages

help:
	@echo 'make demo         cut links on an emulated NSFNET and watch traffic survive'
	@echo 'make check        the linters and the Java tests; it needs no root and installs nothing'
	@echo 'make test         every check: Java, Python, shell, and live tests on Open vSwitch'
	@echo 'make test-kernel  the live tests of forwarding on the kernel datapath, in QEMU if need be'
	@echo 'make test-onos    the live tests against ONOS; set ONOS_HOME=directory or ONOS_URL=url'
	@echo 'make lint         the formatter check and the linters, without the tests'
	@echo 'make format       format the Java sources'
	@echo 'make bench        the benchmarks'
	@echo 'make soak         500 seeded faults on Open vSwitch, with a check after each'
	@echo 'make dist         a tarball in target/ that runs with no checkout and no Maven'
	@echo 'make clean        remove what the build made'
	@echo 'ARGS="..." goes to the demo, the benchmarks, the soak or the live tests.'

demo: lab-packages
	@./sidestep demo $(ARGS)

check:
	@scripts/lint & $(MVN) -T 2 clean verify; built=$$?; wait $$! && exit $$built

# Classes left by a quick build would be taken as they are, and so escape Error Prone.
# The browser's installation and the linters need nothing of Maven's, so they run beside it.
test: lab-packages check-packages
	@{ $(MAKE) --no-print-directory web-packages && scripts/lint; } & \
	  $(MVN) -T 2 clean verify; built=$$?; wait $$! && exit $$built
	mininet-scripts/build-release
	mininet-scripts/live-tests $(ARGS)

test-kernel: lab-packages check-packages
	$(if $(findstring --controller onos,$(subst =, ,$(ARGS))),$(MVN) -q -Dquick package)
	mininet-scripts/live-tests --kernel $(ARGS)

test-onos: lab-packages check-packages web-packages
	@test -n "$$ONOS_HOME$$ONOS_URL" || \
	  { echo 'Set ONOS_HOME to an ONOS 2.7 directory, or ONOS_URL to a running ONOS.' >&2; exit 2; }
	$(MVN) -q -Dquick package
	mininet-scripts/build-release
	mininet-scripts/live-tests --controller onos $(ARGS)

lint: lab-packages check-packages web-packages
	$(MVN) -q -DskipTests clean verify
	scripts/lint

format:
	$(MVN) -q spotless:apply

bench: lab-packages
	@./sidestep bench $(ARGS)

# The launcher builds all but the ONOS app.
soak: lab-packages
	$(if $(findstring onos,$(ARGS)),$(MVN) -q -Dquick package)
	@mininet-scripts/soak $(ARGS)

# The second goal gathers the licence and notice files that the libraries carry.
dist:
	$(MVN) -q -Dquick package org.apache.maven.plugins:maven-dependency-plugin:3.6.1:unpack-dependencies \
	  -DincludeScope=runtime -DexcludeGroupIds=org.sidestep -DoutputDirectory=target/licenses \
	  -Dmdep.useSubDirectoryPerArtifact '-Dmdep.unpack.includes=**/*LICENSE*,**/*NOTICE*'
	@scripts/dist target

clean:
	$(MVN) -q clean
	rm -rf .mypy_cache
	find mininet-scripts -name __pycache__ -prune -exec rm -r {} +

lab-packages:
	@scripts/install-packages lab

check-packages:
	@scripts/install-packages checks

web-packages:
	@scripts/install-packages web
	@scripts/unpack-promtool
