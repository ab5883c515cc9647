// The macros and efuns are those of FluffOS of 2026, built without databases, TLS and cryptography.
import { configuredLimits } from "../driver-limits.js";
import { flags, type SourceRules } from "../source-rules.js";

export const source: SourceRules = {
  macros: {
    ...flags(
      `FLUFFOS HAS_DEBUG_LEVEL HAS_ED HAS_PRINTF MUDOS __ARGUMENTS_IN_TRACEBACK__ __ARRAY_STATS__ __AUTO_SETEUID__
      __CACHE_STATS__ __CALLOUT_HANDLES__ __CLASS_STATS__ __DEBUG_MACRO__ __DSLIB__ __GET_CHAR_IS_BUFFERED__
      __HAS_CONSOLE__ __LOCALS_IN_TRACEBACK__ __MUDLIB_ERROR_HANDLER__ __OLD_ED__ __PACKAGES_PACKAGES_H__
      __PACKAGE_ASYNC__ __PACKAGE_COMPRESS__ __PACKAGE_CONTRIB__ __PACKAGE_CORE__ __PACKAGE_DEVELOP__
      __PACKAGE_EXTERNAL__ __PACKAGE_MATH__ __PACKAGE_MATRIX__ __PACKAGE_MUDLIB_STATS__ __PACKAGE_OPS__
      __PACKAGE_PARSER__ __PACKAGE_PCRE__ __PACKAGE_SHA1__ __PACKAGE_SOCKETS__ __PACKAGE_TRIM__ __PACKAGE_UIDS__
      __PARSE_DEBUG__ __PRIVS__ __RANDOMIZED_RESETS__ __RECEIVE_SNOOP__ __REF_RESERVED_WORD__ __RESTRICTED_ED__
      __SANE_EXPLODE_STRING__ __SANE_SORTING__ __SENSIBLE_MODIFIERS__ __STRING_STATS__ __STRUCT_CLASS__
      __STRUCT_STRUCT__ __SUPPRESS_ARGUMENT_WARNINGS__ __THIS_PLAYER_IN_CALL_OUT__ __TRACE__ __TRAP_CRASHES__
      __USE_32BIT_ADDRESSES__ __WARN_OLD_RANGE_BEHAVIOR__`,
      "",
    ),
    ...flags(`__HAVE_DIRENT_H__ __HAVE_JEMALLOC__ __HAVE_SIGNAL_H__ __HAVE_SYS_RESOURCE_H__ __HAVE_SYS_STAT_H__
      __HAVE_SYS_TIME_H__ __HAVE_TIME_H__ __TIME_WITH_SYS_TIME__`),
    MAX_FLOAT: "1.7976931348623157e308",
    MAX_INT: "9223372036854775807",
    MIN_FLOAT: "0.000000",
    MIN_INT: "(-9223372036854775807-1)",
    MUD_NAME: '"mud"',
    SIZEOFINT: "8",
    __ARCH__: '"unknown"',
    __CFG_COMPILER_STACK_SIZE__: "600",
    __CFG_EVALUATOR_STACK_SIZE__: "65536",
    __CFG_MAX_CALL_DEPTH__: "150",
    __CFG_MAX_GLOBAL_VARIABLES__: "65536",
    __COMMAND_BUF_SIZE__: "2000",
    __COMPILER__: '"c++"',
    __CXXFLAGS__: '""',
    __DEFAULT_PRAGMAS__: "PRAGMA_WARNINGS + PRAGMA_SAVE_TYPES + PRAGMA_ERROR_CONTEXT + PRAGMA_OPTIMIZE",
    __ED_INDENT_SPACES__: "4",
    __ED_TAB_WIDTH__: "8",
    __LARGEST_PRINTABLE_STRING__: "65535",
    __LARGE_STRING_SIZE__: "1000",
    __MAX_SAVE_SVALUE_DEPTH__: "100",
    __PORT__: "4000",
    __PROJECT_VERSION__: '"fluffos"',
    __SAVE_EXTENSION__: '".o"',
    __SAVE_GZ_EXTENSION__: '".o.gz"',
    __SMALL_STRING_SIZE__: "100",
    __VERSION__: '"fluffos"',
  },
  computedMacros: ["__FILE__", "__DIR__", "__LINE__"],
  efuns: `abs acos act_mxp add_action all_inventory all_previous_objects allocate allocate_buffer allocate_mapping
    angle arrayp asin assemble_class async_getdir async_read async_write atan author_stats base_name bind break_cycles
    buffer_transcode bufferp cache_stats call_other call_out call_out_info call_out_walltime call_stack capitalize
    ceil children classes classp clear_bit clear_debug_level clone_object clonep command commands compress
    compress_file compressedp copy cos cp crc32 crypt ctime debug_info debug_levels debug_message deep_inherit_list
    deep_inventory defer destruct disable_commands disable_wizard disassemble_class distance domain_stats dotprod
    dump_file_descriptors dump_jemalloc dump_prog dump_stralloc dump_trace dumpallobj ed element_of enable_commands
    enable_wizard environment error eval_cost evaluate event exec exp explode explode_reversible export_uid
    external_start fetch_class_member fetch_variable file_length file_name file_size filter filter_array
    filter_mapping find_call_out find_cycles find_living find_object find_player first_inventory floatp floor
    flush_messages function_exists function_owner functionp functions get_char get_config get_dir get_garbage
    get_os_env geteuid getuid has_cycle has_gmcp has_msdp has_msp has_mxp has_zmp heart_beats id_matrix implode
    in_edit in_input inherit_list inherits input_to interactive intp is_daylight_savings_time keys link living livings
    load_object localtime log log10 log2 lookat_rotate lookat_rotate2 lower_case ltrim malloc_status map map_array
    map_delete map_mapping mapp master match_path max max_eval_cost member_array memory_info memory_summary message
    min mkdir move_object mud_status named_livings network_stats next_bit next_inventory norm notify_fail nullp
    num_classes objectp objects oldcrypt origin parse_add_rule parse_add_synonym parse_dump parse_init parse_my_rules
    parse_refresh parse_remove parse_sentence pcre_assoc pcre_cache pcre_extract pcre_match pcre_match_all
    pcre_replace pcre_replace_callback pcre_version perf_counter_ns pluralize pointerp pow present previous_object
    printf program_info query_charmode query_encoding query_heart_beat query_host_name query_idle query_ip_name
    query_ip_number query_ip_port query_load_average query_notify_destruct query_notify_fail query_num query_privs
    query_replaced_program query_shadowing query_snoop query_snooping query_verb random read_buffer read_bytes
    read_file real_time receive reclaim_objects recompile_object refs reg_assoc regexp reload_object remove_action
    remove_call_out remove_charmode remove_get_char remove_interactive remove_shadow rename repeat_string
    replace_program replace_string replaceable request_clean_up request_term_size request_term_type reset_eval_cost
    resolve restore_from_string restore_object restore_variable rm rmdir roll_MdN rotate_x rotate_y rotate_z round
    rtrim rusage save_object save_variable say scale secure_random send_gmcp send_msdp_variable send_nullbyte send_zmp
    set_author set_bit set_clean_up set_config set_debug_level set_encoding set_eval_limit set_heart_beat set_hide
    set_light set_living_name set_notify_destruct set_os_env set_privs set_reset seteuid sha1 shadow
    shallow_inherit_list shout shuffle shutdown sin sizeof snoop socket_accept socket_acquire socket_address
    socket_bind socket_close socket_connect socket_create socket_error socket_get_option socket_listen socket_release
    socket_set_option socket_status socket_write sort_array sprintf sqrt start_request_term_type stat
    store_class_member store_variable strcmp strftime string_decode string_difference string_encode stringp strlen
    strptime strsrch strwidth sys_network_ports sys_reload_tls tan tell_object tell_room telnet_ga telnet_msp_oob
    telnet_nop terminal_colour test_bit test_load this_interactive this_object this_player this_user throw time
    time_ns to_buffer to_float to_int trace_end trace_start translate trim typeof uncompress uncompress_file
    undefinedp unique_array unique_mapping upper_case uptime userp users values variables virtualp wizardp write
    write_buffer write_bytes write_file zonetime`,
  escapeRadix: 8,
  // MudOS took this byte for the end of the file, and some old sources carry one.
  endMark: "\xff",
  expandsAsC: true,
  prefersLpcEnding: true,
  includesFirstString: true,
  readConfig(text) {
    // A comment may start anywhere in a line. If a setting occurs twice, the first one wins.
    const lines = text.replace(/#.*/g, "");
    const setting = (name: string): string | undefined =>
      new RegExp(`^[ \\t]*${name.replaceAll(" ", "[ \\t]*")}[ \\t]*:[ \\t]*(\\S.*)`, "m").exec(lines)?.[1]?.trim();
    const number = (name: string): number => Number.parseInt(setting(name) ?? "", 10);
    const master = setting("master file");
    if (master === undefined) return undefined;
    return {
      root: setting("mudlib directory"),
      master,
      includeDirs: setting("include directories")?.split(":"),
      autoInclude: setting("global include file")?.replace(/^["<]|[">]$/g, ""),
      driverLimits: configuredLimits({
        arraySize: number("maximum array size"),
        mappingSize: number("maximum mapping size"),
      }),
    };
  },
};
