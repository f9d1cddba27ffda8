# `make demo` and `make test` need only Rust. The other targets say what they need.
CARGO ?= cargo
TARGET ?= $(or $(CARGO_TARGET_DIR),target)
GLSHADE = $(TARGET)/release/glshade
GALLERY = shaders/gallery
RENDER = $(GLSHADE) render --size 960x540

.PHONY: demo test examples c-example web web-test dawn-test driver-test bench fuzz release driver

demo: driver release
	$(RENDER) $(GALLERY)/aurora.frag --time 3 -o $(TARGET)/gallery/aurora.png
	$(RENDER) $(GALLERY)/stained_glass.frag -o $(TARGET)/gallery/stained_glass.png
	$(RENDER) $(GALLERY)/marbles.frag -o $(TARGET)/gallery/marbles.png
	$(RENDER) $(GALLERY)/normals.* --vertices 4608 -o $(TARGET)/gallery/normals.png
	$(RENDER) $(GALLERY)/terrain.* --vertices 1024 -o $(TARGET)/gallery/terrain.png
	$(RENDER) $(GALLERY)/galaxy.* --vertices 30000 --mode points -o $(TARGET)/gallery/galaxy.png
	@echo "The pictures are in $(abspath $(TARGET))/gallery"

test: driver
	$(CARGO) test --all-features

# Each example checks its own results.
examples: driver
	for name in drop_in triangle own_pipeline lit_scene point_shadows particles histogram; do \
		$(CARGO) run --all-features --example $$name || exit; done

# Needs a C compiler.
c-example: driver
	$(CARGO) rustc --release --lib --features capi --crate-type cdylib
	$(CC) -std=c99 -Wall -Wextra -Werror -Iinclude examples/c/compile.c -L$(TARGET)/release -lglshade -o $(TARGET)/c-example
	LD_LIBRARY_PATH=$(TARGET)/release $(TARGET)/c-example

# Builds the playground, and serves it. Needs Python for the server.
PORT ?= 8080
web:
	scripts/build-web
	python3 -m http.server --bind 127.0.0.1 --directory $(TARGET)/web $(PORT)

# The next three install what they need on Debian and Ubuntu. CASES is the folder of conformance cases, CLIENTS has
# three-programs and dawn-check, and ONE_IN thins the cases that are drawn (1 takes all). See docs/back-ends.md.
CASES_FOLDER = $(or $(CASES),../shared/conformance)
CLIENTS_FOLDER = $(or $(CLIENTS),../shared/clients)

web-test:
	scripts/web-test

dawn-test: release
	scripts/install-node-packages
	$(CLIENTS_FOLDER)/dawn-check $(GLSHADE) $(CLIENTS_FOLDER)/webgpu-programs
	scripts/split-shader-tests $(TARGET)/programs $(CASES_FOLDER) tests/web/shaders \
		--except .ci/known-failures --except .ci/beyond-webgpu
	$(CLIENTS_FOLDER)/dawn-check $(GLSHADE) $(TARGET)/programs

driver-test: driver release
	scripts/test-drivers $(GLSHADE) $(CASES_FOLDER) $(or $(ONE_IN),1)

# Needs Mesa's EGL and glslang, which it installs on Debian and Ubuntu. PROGRAMS is a folder of programs, one to a
# subfolder, to measure beside the built-in small ones. VULKAN is a folder of Vulkan-style shaders, in place of
# tests/vulkan. ONLY is a list of sections with commas between them, and CLOCK=cpu counts the CPU time of all threads in
# place of wall time.
bench: driver
	scripts/install-packages libegl1 libgl1-mesa-dri glslang-tools glslc
	$(CARGO) bench --bench compare -- $(PROGRAMS) $(VULKAN:%=--vulkan=%) $(ONLY:%=--only=%) $(CLOCK:%=--clock=%)

# Needs cargo-fuzz. FUZZ is preprocess, compile or shader_test.
FUZZ ?= compile
SECONDS ?= 600
fuzz:
	mkdir -p fuzz/corpus/$(FUZZ)
	$(CARGO) fuzz run --sanitizer none $(FUZZ) fuzz/corpus/$(FUZZ) shaders examples/shaders tests/shaders -- \
		-max_total_time=$(SECONDS) -timeout=10 -max_len=4096

release:
	$(CARGO) build --release

driver:
	@scripts/ensure-vulkan
