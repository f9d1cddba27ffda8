// A pass that is too long for one row of work groups continues in further rows.
// Defined before this file: GROUP_SIZE.
layout(local_size_x = GROUP_SIZE) in;

uvec3 sys_work_group;
uvec3 sys_work_groups;
uint sys_local_index;

int work_group_number() {
    return int(sys_work_group.y * sys_work_groups.x + sys_work_group.x);
}

int invocation_number() {
    return work_group_number() * GROUP_SIZE + int(sys_local_index);
}
