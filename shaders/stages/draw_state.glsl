// What the passes of an emulated draw share. `DrawState` in src/gpu/emulation/state.rs has the same members.
// Names in the plural that end in _records or _sums are the first word of a region of the scratch buffer.
layout(set = STATE_GROUP, binding = 0) uniform DrawState {
    int mode;
    int vertex_count;
    int instance_count;
    int primitives_per_instance;
    int first_vertex;
    int first_instance;
    int patch_size;
    int attribute_records;
    int vertex_records;
    int control_records;
    int patch_records;
    int evaluation_records;
    int geometry_records;
    int primitive_sums;
    int corners;
    int provoking_first;
    vec4 outer_levels;
    vec2 inner_levels;
    vec2 viewport;
    float most_level;
    float point_size;
    float y_sign;
    int layer;
    int source_start;
    int source_stride;
    int source_kind;
    int source_bits;
    int source_components;
    int source_per_instance;
    int destination;
    int destination_stride;
} state;

layout(set = STATE_GROUP, binding = 1) buffer Scratch {
    uint d[];
} scratch;

// The first four words of the scratch buffer are the arguments of the indirect draw.
int tessellated_primitives() {
    return int(scratch.d[4]);
}
