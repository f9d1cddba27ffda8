/* glshade: OpenGL's shader and program objects. SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * The gl* entry points are not exported, so they cannot clash with a real libGL. Get them from
 * glshadeGetProcAddress, by hand or through a loader; they have OpenGL's own signatures. They cover shaders,
 * programs, uniforms, pipeline objects, subroutines, the program interface queries and the program's side of transform
 * feedback. docs/c-library.md lists them. */
#ifndef GLSHADE_H
#define GLSHADE_H

#ifdef __cplusplus
extern "C" {
#endif

/* A context in the share group of `share`, or with NULL in a new one. NULL if `share` is no context. */
void *glshadeCreateContext(void *share);

/* Makes a context current on this thread, or with NULL none. With no current context, a gl* call does nothing. */
void glshadeMakeCurrent(void *context);

/* Destroys a context. If it is current on another thread, it lives until that thread lets go of it. */
void glshadeDestroyContext(void *context);

/* The entry point with this name, or NULL. It needs no current context, and serves all contexts. */
void *glshadeGetProcAddress(const char *name);

#ifdef __cplusplus
}
#endif

#endif
