function [result, status] = taucrit(command, varargin)
%TAUCRIT Hopf-bifurcation analysis of delay differential equations.
%   RESULT = TAUCRIT(COMMAND, MODEL, NAME, VALUE, ...) runs a command of the program taucrit, and
%   gives its JSON object as a struct. MODEL is the name of a model file, or the text of a model.
%
%       result = taucrit('critical', 'model.cfg', 'scan', 'tau=0:10', 'set', struct('r', 2));
%       result.critical, result.crossings(1).omega
%
%   A VALUE is text as on the command line, a number, true for an option that takes no value, a
%   struct for NAME=VALUE pairs, or a cell array of these to repeat the option.
%
%   A failure raises an error. [RESULT, STATUS] = TAUCRIT(...) also gives the exit status, and
%   returns an answer that could not be confirmed (status 3) instead of raising.
%
%   The program is sought on the PATH, unless the environment variable TAUCRIT names it.

    folder = tempname();
    mkdir(folder);
    cleanup = onCleanup(@() remove_folder(folder));
    words = {program_name(), text_of(command)};
    operands = {};
    if mod(numel(varargin), 2) == 1
        operands = {'--', model_file(text_of(varargin{1}), folder)};
        varargin(1) = [];
    end
    for k = 1:2:numel(varargin)
        words = [words, option_words(text_of(varargin{k}), varargin{k + 1})]; %#ok<AGROW>
    end
    [status, output, message] = run_program([words, {'--format=json'}, operands], folder);

    if status == 126 || status == 127
        error('taucrit:notFound', ['cannot run the program taucrit; put it on the PATH, or ' ...
              'call setenv(''TAUCRIT'', ''/its/path''): %s'], message);
    elseif status > 1 && ~(status == 3 && nargout > 1 && ~isempty(output))
        error('taucrit:failed', '%s', message);
    end
    result = jsondecode(output);
end

function name = program_name()
    name = getenv('TAUCRIT');
    if isempty(name)
        name = 'taucrit';
    end
end

function text = text_of(value)
    if isa(value, 'string') && isscalar(value)
        value = char(value);
    end
    if ischar(value) && size(value, 1) <= 1 && ~any(value == 0)
        text = value;
    elseif (isnumeric(value) || islogical(value)) && isreal(value) && isvector(value)
        text = sprintf('%.17g,', value);
        text(end) = [];
    else
        error('taucrit:badValue', 'expected text or a number, and not this %s', class(value));
    end
end

% Text that names no file and has an equation in it is a model.
function path = model_file(model, folder)
    path = model;
    if any(model == '=') && ~isfile(model)
        path = fullfile(folder, 'model.dde');
        write_file(path, model);
    end
end

function words = option_words(name, value)
    option = ['--', strrep(name, '_', '-')];
    words = {};
    if any(strcmp(name, {'output', 'format'}))
        error('taucrit:badValue', 'the result comes back as a struct, so ''%s'' has no use', name);
    elseif iscell(value)
        for k = 1:numel(value)
            words = [words, option_words(name, value{k})]; %#ok<AGROW>
        end
    elseif isstruct(value)
        fields = fieldnames(value);
        for k = 1:numel(fields)
            words{k} = [option, '=', fields{k}, '=', field_text(value.(fields{k}))]; %#ok<AGROW>
        end
    elseif islogical(value) && isscalar(value)
        words = repmat({option}, 1, value);
    else
        words = {[option, '=', text_of(value)]};
    end
end

% struct('tau', [0 10]) stands for tau=0:10.
function text = field_text(value)
    text = text_of(value);
    if isnumeric(value)
        text = strrep(text, ',', ':');
    end
end

% The command goes into a script for /bin/sh, since MATLAB would hand it to the user's own shell,
% whose rules of quoting may be other ones.
function [status, output, message] = run_program(words, folder)
    files = fullfile(folder, {'run.sh', 'output', 'messages'});
    quoted = cellfun(@quote, [words, files], 'UniformOutput', false);
    write_file(files{1}, sprintf('%sexec %s </dev/null >%s 2>%s\n', library_path_setting(), ...
                                 strjoin(quoted(1:end - 3), ' '), quoted{end - 1}, quoted{end}));
    status = system(['/bin/sh ', quoted{end - 2}]);
    output = read_file(files{2});
    message = regexprep(strtrim(read_file(files{3})), '^taucrit: ', '', 'lineanchors');
end

% MATLAB puts its own copies of common libraries on the search path of every program it starts.
function line = library_path_setting()
    line = '';
    if ~exist('OCTAVE_VERSION', 'builtin')
        folders = strsplit(getenv('LD_LIBRARY_PATH'), ':');
        folders = folders(~strncmp(folders, matlabroot(), numel(matlabroot())));
        line = sprintf('export LD_LIBRARY_PATH=%s\n', quote(strjoin(folders, ':')));
    end
end

% Between single quotes, no character but the quote itself means anything to the shell.
function word = quote(text)
    word = ['''', strrep(text, '''', '''\'''''), ''''];
end

function write_file(path, text)
    file = fopen(path, 'w');
    if file < 0
        error('taucrit:failed', 'cannot write %s', path);
    end
    fwrite(file, unicode2native(text, 'UTF-8'));
    fclose(file);
end

function text = read_file(path)
    file = fopen(path, 'r');
    bytes = fread(file, [1, Inf], '*uint8');
    fclose(file);
    text = '';
    if ~isempty(bytes)
        text = native2unicode(bytes, 'UTF-8');
    end
end

function remove_folder(folder)
    if exist('OCTAVE_VERSION', 'builtin')
        confirm_recursive_rmdir(false, 'local');
    end
    [~] = rmdir(folder, 's');
end
