// The macros and efuns are those of LDMud 3.6.8, built without databases, TLS and cryptography.
import { flags, type SourceRules } from "../source-rules.js";

export const source: SourceRules = {
  macros: {
    ...flags(`LPC3 __DEPRECATED__ __EUIDS__ __LDMUD__ __LPC_ARRAY_CALLS__ __LPC_COROUTINES__ __LPC_INLINE_CLOSURES__
      __LPC_LPCTYPES__ __LPC_LWOBJECTS__ __LPC_NOSAVE__ __LPC_STRUCTS__ __PCRE__ __SYNCHRONOUS_HEART_BEAT__`),
    __ALARM_TIME__: "2",
    __BOOT_TIME__: "0",
    __CATCH_EVAL_COST__: "2000",
    __CLEANUP_TIME__: "3600",
    __DOMAIN_NAME__: '"unknown"',
    __ERQ_MAX_REPLY__: "1024",
    __ERQ_MAX_SEND__: "1024",
    __FLOAT_MAX__: "1.7976931348623157e+308",
    __FLOAT_MIN__: "2.2250738585072014e-308",
    __FUNCTION__: '"function"',
    __HEART_BEAT_INTERVAL__: "2",
    __HOST_IP_NUMBER__: '"127.0.0.1"',
    __HOST_NAME__: '"localhost"',
    __INT_MAX__: "9223372036854775807",
    __INT_MIN__: "(-9223372036854775807-1)",
    __MASTER_OBJECT__: '"/secure/master"',
    __MAX_COMMAND_LENGTH__: "999",
    __MAX_EVAL_COST__: "1000000",
    __MAX_MALLOC__: "67108864",
    __MAX_RECURSION__: "60",
    __RESET_TIME__: "1800",
    __VERSION_COMMITID__: '""',
    __VERSION_LOCAL__: '""',
    __VERSION_MAJOR__: "3",
    __VERSION_MICRO__: "8",
    __VERSION_MINOR__: "6",
    __VERSION_PATCH__: "0",
    __VERSION__: '"3.6.8 (3.6.8)"',
    __WIZLIST__: '"/WIZLIST"',
  },
  computedMacros: ["__DIR__", "__EFUN_DEFINED__", "__FILE__", "__LINE__", "__PATH__"],
  efuns: `abs acos add_action all_environment all_inventory allocate and_bits apply asin atan atan2 attach_erq_demon
    baseof binary_message bind_lambda blueprint bytesp call_coroutine call_direct call_direct_resolved
    call_direct_strict call_other call_out call_out_info call_resolved call_strict caller_stack caller_stack_depth
    capitalize ceil check_type clear_bit clone_object clonep clones closurep command command_stack command_stack_depth
    compile_string configure_driver configure_interactive configure_lwobject configure_object copy copy_bits copy_file
    coroutinep cos count_bits crypt ctime debug_message deep_copy deep_inventory destruct driver_info dump_driver_info
    ed environment exec execute_command exp expand_define explode extern_call file_size filter filter_indices
    filter_objects find_call_out find_input_to find_object first_inventory floatp floor funcall function_exists
    functionlist garbage_collection get_dir get_error_file get_eval_cost get_extra_wizinfo get_type_info geteuid
    getuid gmtime hash heart_beat_info hmac implode in include_list inherit_list input_to input_to_info interactive
    interactive_info intp invert_bits lambda last_bit last_instructions limited living load_name load_object localtime
    log lower_case lpctypep lwobject_info lwobjectp m_add m_allocate m_contains m_delete m_entry m_indices
    m_reallocate m_values make_shared_string map map_indices map_objects mappingp master match_command max md5
    md5_crypt member min mkdir mkmapping mktime move_object negate net_connect new_lwobject next_bit next_inventory
    notify_fail object_info object_name object_time objectp objects or_bits parse_command pointerp pow present
    present_clone previous_object printf process_string program_name program_time query_actions query_command
    query_notify_fail query_verb quote raise_error random read_bytes read_file referencep regexp regexp_package
    regexplode regmatch regreplace remove_action remove_call_out remove_input_to remove_interactive rename
    rename_object replace_program restore_object restore_value reverse rm rmdir rmember rusage save_object save_value
    say send_erq send_udp set_bit set_driver_hook set_environment set_extra_wizinfo set_next_reset set_this_object
    set_this_player sgn sha1 shadow shutdown sin sizeof snoop sort_array sprintf sqrt sscanf strftime stringp strrstr
    strstr struct_info structp symbol_function symbol_variable symbolp tan tell_object tell_room terminal_colour
    test_bit text_width this_coroutine this_interactive this_object this_player throw time to_array to_bytes to_float
    to_int to_lpctype to_object to_string to_struct to_text to_type trace traceprefix transpose_array trim typeof
    unbound_lambda unique_array unmkmapping unquote unshadow upper_case users utime variable_exists variable_list
    walk_mapping widthof wizlist_info write write_bytes write_file xor_bits`,
  escapeRadix: 10,
  endMark: "\x01",
  readMaster(text) {
    if (!/\b(?:set_driver_hook|define_include_dirs)\b/.test(text)) return undefined;
    // The include directories are in the hook's arguments, or in the body of a function that is named after the hook.
    const hooks = text.match(
      /H_INCLUDE_DIRS[^;]{0,999}|include_?(?:dir|path)\w*\s*\([^(){};]*\)\s*\{.{0,2000}?\n\}/gis,
    );
    const includeDirs = Array.from((hooks ?? []).join().matchAll(/"([\w./-]+)(?:%s)?"/g), ([, path]) => path as string);
    // An `#include` or `inherit` inside a string is source text that the master gives the driver to compile.
    const added = /auto_include/i.test(text) ? text : "";
    return {
      includeDirs,
      autoInclude: /(?:"|\\n)#include\s*(?:<|\\")([\w./-]+)(?:>|\\")/.exec(added)?.[1],
      autoInherit: /\binherit\s*\\"([\w./-]+)\\"/.exec(added)?.[1],
    };
  },
};
