/* Compiles a shader with a mistake, prints the log, then links a good program and lists its uniforms.
 * `make c-example` builds and runs it. */
#include <stdio.h>
#include <string.h>

#include "glshade.h"

enum { FRAGMENT_SHADER = 0x8B30, VERTEX_SHADER = 0x8B31, COMPILE_STATUS = 0x8B81, LINK_STATUS = 0x8B82 };

static unsigned (*glCreateShader)(unsigned);
static unsigned (*glCreateProgram)(void);
static unsigned (*glGetError)(void);
static void (*glShaderSource)(unsigned, int, const char *const *, const int *);
static void (*glCompileShader)(unsigned);
static void (*glGetShaderiv)(unsigned, unsigned, int *);
static void (*glGetShaderInfoLog)(unsigned, int, int *, char *);
static void (*glAttachShader)(unsigned, unsigned);
static void (*glLinkProgram)(unsigned);
static void (*glGetProgramiv)(unsigned, unsigned, int *);
static void (*glGetActiveUniform)(unsigned, unsigned, int, int *, int *, unsigned *, char *);

#define LOAD(name) (*(void **)&name = glshadeGetProcAddress(#name))

/* The shader, or 0 after printing why it did not compile. */
static unsigned compile(unsigned type, const char *body) {
    const char *strings[] = {"#version 330 core\n", body};
    unsigned shader = glCreateShader(type);
    int compiled = 0;
    char log[512];
    glShaderSource(shader, 2, strings, NULL);
    glCompileShader(shader);
    glGetShaderiv(shader, COMPILE_STATUS, &compiled);
    glGetShaderInfoLog(shader, sizeof log, NULL, log);
    fputs(log, stdout);
    return compiled ? shader : 0;
}

int main(void) {
    void *context = glshadeCreateContext(NULL);
    glshadeMakeCurrent(context);
    if (!(LOAD(glCreateShader) && LOAD(glCreateProgram) && LOAD(glGetError) && LOAD(glShaderSource) &&
          LOAD(glCompileShader) && LOAD(glGetShaderiv) && LOAD(glGetShaderInfoLog) && LOAD(glAttachShader) &&
          LOAD(glLinkProgram) && LOAD(glGetProgramiv) && LOAD(glGetActiveUniform)))
        return 1;

    if (compile(FRAGMENT_SHADER, "uniform vec4 tint; out vec4 color; void main() { color = tnit; }") != 0)
        return 1;

    unsigned program = glCreateProgram();
    glAttachShader(program, compile(VERTEX_SHADER, "in vec4 position; void main() { gl_Position = position; }"));
    glAttachShader(program, compile(FRAGMENT_SHADER, "uniform vec4 tint; out vec4 color; void main() { color = tint; }"));
    glLinkProgram(program);

    int linked = 0, size = 0;
    unsigned type = 0;
    char name[64] = "";
    glGetProgramiv(program, LINK_STATUS, &linked);
    glGetActiveUniform(program, 0, sizeof name, NULL, &size, &type, name);
    printf("linked: %d; uniform `%s` has type 0x%04X\n", linked, name, type);

    int failed = !linked || strcmp(name, "tint") != 0 || glGetError() != 0;
    glshadeDestroyContext(context);
    return failed;
}
