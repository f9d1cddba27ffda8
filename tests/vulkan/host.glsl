// Shared by the shaders that are compared with glslang, for which `REFERENCE` is defined.
layout(set = 0, binding = 0) buffer Results { vec4 results[]; };

// wgpu has no combined descriptor, so the reference spells out the two bindings that glshade makes of one.
#ifdef REFERENCE
#define COMBINED(slot, Combined, Texture, Sampler, name) \
    layout(set = 1, binding = slot) uniform Texture name##_image; \
    layout(set = 1, binding = slot + 7) uniform Sampler name##_filter
#define USE(Combined, name) Combined(name##_image, name##_filter)
#else
#define COMBINED(slot, Combined, Texture, Sampler, name) layout(set = 1, binding = slot) uniform Combined name
#define USE(Combined, name) name
#endif
